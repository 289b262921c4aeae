include(CMakePackageConfigHelpers)

file(RELATIVE_PATH to_library /${CMAKE_INSTALL_BINDIR} /${CMAKE_INSTALL_LIBDIR})
set_target_properties(whittle_program PROPERTIES INSTALL_RPATH $ORIGIN/${to_library})
set_target_properties(whittle whittle_program PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS whittle_program)
install(TARGETS whittle EXPORT WhittleTargets)
install(DIRECTORY include/whittle TYPE INCLUDE)
install(DIRECTORY share/meshes DESTINATION ${CMAKE_INSTALL_DATADIR}/whittle FILES_MATCHING PATTERN *.msh)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/whittle)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/whittle)

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Whittle)
install(EXPORT WhittleTargets NAMESPACE Whittle:: DESTINATION ${config_folder})
write_basic_package_version_file(WhittleConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/WhittleConfig.cmake cmake/petsc_paths.cmake
              ${PROJECT_BINARY_DIR}/WhittleConfigVersion.cmake DESTINATION ${config_folder})

file(RELATIVE_PATH pc_to_prefix /${CMAKE_INSTALL_LIBDIR}/pkgconfig /)
list(TRANSFORM MPI_C_INCLUDE_DIRS PREPEND -I OUTPUT_VARIABLE pc_mpi_includes)
list(JOIN pc_mpi_includes " " pc_mpi_includes)
list(JOIN MPI_C_LIBRARIES " " pc_mpi_libraries)
configure_file(cmake/whittle.pc.in whittle.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/whittle.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Whittle developers")
set(CPACK_PACKAGING_INSTALL_PREFIX /usr)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
  "gmsh, fonts-dejavu-core, libpetsc-real-dev, python3-numpy, python3-petsc4py-real")
include(CPack)

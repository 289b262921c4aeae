include(CMakePackageConfigHelpers)

# Installs a front end so that it finds the library wherever the prefix is moved.
function(whittle_install target folder)
  cmake_path(ABSOLUTE_PATH folder BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX} OUTPUT_VARIABLE full_folder)
  file(RELATIVE_PATH to_library ${full_folder} ${CMAKE_INSTALL_FULL_LIBDIR})
  set_target_properties(${target} PROPERTIES
    INSTALL_RPATH $ORIGIN/${to_library} INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS ${target} DESTINATION ${folder})
endfunction()

set_target_properties(whittle PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS whittle whittle_public EXPORT WhittleTargets)
if(WHITTLE_PROGRAM)
  whittle_install(whittle_program ${CMAKE_INSTALL_BINDIR})
endif()
if(whittle_has_PYTHON)
  # The last part is dist-packages for Debian's Python, and site-packages for others.
  cmake_path(GET Python_SITEARCH FILENAME packages)
  set(WHITTLE_PYTHON_DIR lib/python${Python_VERSION_MAJOR}.${Python_VERSION_MINOR}/${packages}
    CACHE STRING "Where the Python package goes, within the prefix")
  whittle_install(whittle_python ${WHITTLE_PYTHON_DIR}/whittle)
  get_property(package_files TARGET whittle_python PROPERTY WHITTLE_PACKAGE_FILES)
  install(FILES ${package_files} DESTINATION ${WHITTLE_PYTHON_DIR}/whittle)
endif()
install(DIRECTORY include/whittle TYPE INCLUDE)
install(DIRECTORY share/meshes DESTINATION ${CMAKE_INSTALL_DATADIR}/whittle FILES_MATCHING PATTERN *.msh)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/whittle)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/whittle)

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Whittle)
install(EXPORT WhittleTargets NAMESPACE Whittle:: DESTINATION ${config_folder})
write_basic_package_version_file(WhittleConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
configure_file(cmake/WhittleConfig.cmake.in WhittleConfig.cmake @ONLY)
install(FILES cmake/petsc_paths.cmake ${PROJECT_BINARY_DIR}/WhittleConfig.cmake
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

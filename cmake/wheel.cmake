# What pip installs: the Python package with the library inside it, and the program.
set(libraries whittle/lib)
set_property(TARGET whittle PROPERTY VERSION)  # A wheel cannot hold symbolic links.
install(TARGETS whittle LIBRARY DESTINATION ${libraries} NAMELINK_SKIP)

set_property(TARGET whittle_python PROPERTY INSTALL_RPATH $ORIGIN/lib)
install(TARGETS whittle_python DESTINATION whittle)
get_property(package_files TARGET whittle_python PROPERTY WHITTLE_PACKAGE_FILES)
install(FILES ${package_files} DESTINATION whittle)

# Where pip puts packages, seen from where it puts programs: in an environment or with --user, with
# Debian's own Python, and with --target.
set(python python${Python_VERSION_MAJOR}.${Python_VERSION_MINOR})
foreach(packages lib/${python}/site-packages lib64/${python}/site-packages lib/${python}/dist-packages .)
  set_property(TARGET whittle_program APPEND PROPERTY INSTALL_RPATH $ORIGIN/../${packages}/${libraries})
endforeach()
install(TARGETS whittle_program DESTINATION ${SKBUILD_SCRIPTS_DIR})
set_target_properties(whittle whittle_python whittle_program PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

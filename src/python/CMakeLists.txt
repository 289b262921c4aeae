# The package is assembled in build/python/whittle, and is skipped if pybind11 is missing.
if(NOT DEFINED Python_EXECUTABLE AND EXISTS /usr/bin/python3)
  set(Python_EXECUTABLE /usr/bin/python3)  # The one that sees Debian's petsc4py.
endif()
find_package(Python 3.10 COMPONENTS Interpreter Development.Module QUIET)
if(Python_FOUND)
  find_package(pybind11 CONFIG QUIET)
endif()
if(NOT pybind11_FOUND)
  message(STATUS "Python's headers or pybind11 are missing, so there is no Python package")
  return()
endif()

set(package ${PROJECT_BINARY_DIR}/python/whittle)
pybind11_add_module(whittle_python NO_EXTRAS module.cpp layout.cpp)
target_link_libraries(whittle_python PRIVATE whittle whittle_internal PkgConfig::Formats)
foreach(file __init__.py py.typed)
  configure_file(whittle/${file} ${package}/${file} COPYONLY)
endforeach()

# Where Debian's Python looks, under /usr and under /usr/local.
set(version ${Python_VERSION_MAJOR}.${Python_VERSION_MINOR})
set(WHITTLE_PYTHON_DIR lib/python${version}/dist-packages CACHE STRING "Within the prefix")
file(RELATIVE_PATH to_library /${WHITTLE_PYTHON_DIR}/whittle /${CMAKE_INSTALL_LIBDIR})
set_target_properties(whittle_python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package} INSTALL_RPATH $ORIGIN/${to_library})
install(TARGETS whittle_python DESTINATION ${WHITTLE_PYTHON_DIR}/whittle)
install(FILES whittle/__init__.py whittle/py.typed DESTINATION ${WHITTLE_PYTHON_DIR}/whittle)

# The package is assembled in python/whittle of the build folder.
set(package ${PROJECT_BINARY_DIR}/python/whittle)
file(GLOB module_sources CONFIGURE_DEPENDS *.cpp)
pybind11_add_module(whittle_python NO_EXTRAS ${module_sources})
set_target_properties(whittle_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})
target_link_libraries(whittle_python PRIVATE whittle whittle_lower_archive)

file(GLOB package_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/whittle
  whittle/*.py whittle/*.pyi whittle/py.typed)
foreach(file ${package_files})
  configure_file(whittle/${file} ${package}/${file} COPYONLY)
endforeach()

# What _petsc.py compares petsc4py with.
file(CONFIGURE OUTPUT ${package}/petsc.json CONTENT [[
{"version": "${whittle_petsc_release}", "index_bits": ${whittle_index_bits}, "prefix": "${PETSc_PREFIX}"}
]])

list(APPEND package_files petsc.json)
list(TRANSFORM package_files PREPEND ${package}/)
set_property(TARGET whittle_python PROPERTY WHITTLE_PACKAGE_FILES ${package_files})

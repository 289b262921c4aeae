# Functions that find a package, and say what they found.

function(whittle_report name text)
  string(SUBSTRING "${name}          " 0 10 name)
  message(STATUS "Whittle: ${name}${text}")
endfunction()

# Makes the target whittle_NAME from a header and a library. Not every distribution has a pkg-config
# file for each, so one is only a hint. A copy that was installed with PETSc comes first.
function(whittle_find_library name header)
  cmake_parse_arguments(PARSE_ARGV 2 arg "" "" "NAMES;PKG_CONFIG;HINTS;PATH_SUFFIXES")
  string(TOUPPER ${name} upper)
  pkg_search_module(whittle_pc_${name} QUIET ${arg_PKG_CONFIG})
  find_path(${upper}_INCLUDE_DIR ${header} PATH_SUFFIXES ${arg_PATH_SUFFIXES}
    HINTS ${PETSc_INCLUDE_DIRS} ${whittle_pc_${name}_INCLUDE_DIRS} ${arg_HINTS})
  find_library(${upper}_LIBRARY NAMES ${arg_NAMES} NAMES_PER_DIR
    HINTS ${PETSc_LIBRARY_DIRS} ${whittle_pc_${name}_LIBRARY_DIRS})
  if(${upper}_INCLUDE_DIR AND ${upper}_LIBRARY)
    add_library(whittle_${name} UNKNOWN IMPORTED)
    set_target_properties(whittle_${name} PROPERTIES IMPORTED_LOCATION ${${upper}_LIBRARY}
      INTERFACE_INCLUDE_DIRECTORIES ${${upper}_INCLUDE_DIR})
    whittle_report(${name} "${${upper}_LIBRARY}, ${${upper}_INCLUDE_DIR}/${header}")
  endif()
endfunction()

# Sets `wanted` to whether the optional package is to be looked for.
function(whittle_want package)
  if(WHITTLE_WITH_${package} STREQUAL AUTO AND WHITTLE_LEAN)
    set(wanted OFF PARENT_SCOPE)
  else()
    set(wanted ${WHITTLE_WITH_${package}} PARENT_SCOPE)
  endif()
endfunction()

# Sets whittle_has_PACKAGE to whether all the targets exist. `needs` names them for a person, and
# `gives` says what they are for.
function(whittle_settle package gives needs)
  whittle_want(${package})
  set(found ${wanted})
  foreach(target ${ARGN})
    if(NOT TARGET ${target})
      set(found OFF)
    endif()
  endforeach()
  set(whittle_has_${package} ${found} PARENT_SCOPE)
  if(NOT wanted)
    whittle_report(without "${gives}")
  elseif(NOT found AND wanted STREQUAL AUTO)
    message(WARNING "Whittle is built without ${gives}: it did not find ${needs}. "
                    "-DWHITTLE_WITH_${package}=OFF says that you want it so.")
  elseif(NOT found)
    message(FATAL_ERROR "WHITTLE_WITH_${package} is on, but Whittle did not find ${needs}")
  endif()
endfunction()

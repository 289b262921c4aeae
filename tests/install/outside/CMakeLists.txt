# A user's project, which finds Whittle installed or fetches it from WHITTLE_URL.
cmake_minimum_required(VERSION 3.22)
project(Outside C CXX)

if(WHITTLE_URL)
  include(FetchContent)
  FetchContent_Declare(Whittle GIT_REPOSITORY ${WHITTLE_URL} GIT_TAG main)
  FetchContent_MakeAvailable(Whittle)
else()
  find_package(Whittle 0.1 REQUIRED)
endif()

foreach(source ../../../examples/first_prior.cpp ../../../examples/from_c.c version.c)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE Whittle::whittle)
endforeach()

foreach(name power products)
  add_executable(bench_${name} ${name}.cpp)
  target_link_libraries(bench_${name} PRIVATE Whittle::whittle)
endforeach()

# It times what the shared library does not export.
add_executable(bench_kernels kernels.cpp)
target_link_libraries(bench_kernels PRIVATE whittle_lower whittle_upper)

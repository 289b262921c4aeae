add_executable(bench_power power.cpp)
target_link_libraries(bench_power PRIVATE Whittle::whittle)

find_package(benchmark REQUIRED)
pkg_check_modules(OPENBLAS REQUIRED IMPORTED_TARGET openblas)

add_executable(filter_benchmarks step_benchmarks.cpp ring_drive.cpp scaling_benchmarks.cpp fitting_benchmarks.cpp
                                 reading_benchmarks.cpp check_benchmarks.cpp)
target_link_libraries(filter_benchmarks PRIVATE Slamscope::core benchmark::benchmark_main PkgConfig::OPENBLAS)

set_target_properties(filter_benchmarks PROPERTIES UNITY_BUILD ${SLAMSCOPE_UNITY})

find_package(mrpt-slam QUIET)
if(mrpt-slam_FOUND)
  target_sources(filter_benchmarks PRIVATE mrpt_benchmarks.cpp)
  target_link_libraries(filter_benchmarks PRIVATE mrpt::slam)
else()
  message(STATUS "MRPT was not found (libmrpt-slam-dev), so it is left out of the benchmarks")
endif()

add_subdirectory(window)

# A program of its own, as a child's peak memory starts from its parent's.
add_executable(building_benchmarks building_benchmarks.cpp)
target_link_libraries(building_benchmarks PRIVATE Slamscope::core benchmark::benchmark_main)

add_executable(bag_benchmarks bag_benchmarks.cpp)
target_link_libraries(bag_benchmarks PRIVATE bag_support benchmark::benchmark_main)

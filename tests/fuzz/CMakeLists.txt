# libFuzzer targets; scripts/fuzz builds and runs them.
foreach(name text_log recipe scenario array_file array_log bag occupancy_map workspace part_name)
  add_executable(${name}_fuzzer ${name}_fuzzer.cpp)
  target_link_libraries(${name}_fuzzer PRIVATE Slamscope::core)
  target_link_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer)
endforeach()

pkg_check_modules(LIBPNG REQUIRED IMPORTED_TARGET libpng)
add_executable(write_seeds write_seeds.cpp ../core/io/samples.cpp)
target_link_libraries(write_seeds PRIVATE bag_support PkgConfig::LIBPNG)

# Shared by the tests, the fuzzer's seeds and the benchmark.
foreach(module sqlite3 libzstd liblz4)
  string(TOUPPER ${module} prefix)
  pkg_check_modules(${prefix} REQUIRED IMPORTED_TARGET ${module})
endforeach()
find_package(BZip2 REQUIRED)
find_package(ZLIB REQUIRED)
add_library(bag_support STATIC EXCLUDE_FROM_ALL)
slamscope_add_folders(bag_support .)
target_compile_options(bag_support PRIVATE -O0)
target_link_libraries(bag_support PUBLIC Slamscope::core
                      PRIVATE PkgConfig::SQLITE3 PkgConfig::LIBZSTD PkgConfig::LIBLZ4 BZip2::BZip2 ZLIB::ZLIB)

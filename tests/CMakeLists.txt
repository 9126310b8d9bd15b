find_package(GTest REQUIRED)
find_package(ZLIB REQUIRED)
include(GoogleTest)
pkg_check_modules(MATIO REQUIRED IMPORTED_TARGET matio)
pkg_check_modules(LIBPNG REQUIRED IMPORTED_TARGET libpng)
pkg_check_modules(YAML-CPP REQUIRED IMPORTED_TARGET yaml-cpp)
pkg_check_modules(LIBZIP REQUIRED IMPORTED_TARGET libzip)

function(slamscope_add_tests name)
  cmake_parse_arguments(TESTS "" "" "FOLDERS;LINK" ${ARGN})
  add_executable(${name})
  slamscope_add_folders(${name} ${TESTS_FOLDERS})
  slamscope_precompile(${name} <gtest/gtest.h> <gmock/gmock.h>)
  target_link_libraries(${name} PRIVATE ${TESTS_LINK})
  gtest_discover_tests(${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                       PROPERTIES TIMEOUT 240)
endfunction()

# Tests are mostly macros, which are slow to optimize. Those that do their own algebra get a little.
add_compile_options(-O1)
add_library(test_support STATIC)
slamscope_add_folders(test_support support)
target_link_libraries(test_support PUBLIC Slamscope::core GTest::gtest GTest::gmock Threads::Threads
                      PRIVATE bag_support PkgConfig::YAML-CPP)
slamscope_add_tests(core_tests FOLDERS core LINK test_support GTest::gtest_main PkgConfig::MATIO PkgConfig::LIBZIP
                    PkgConfig::LIBPNG PkgConfig::YAML-CPP ZLIB::ZLIB bag_support)

add_compile_options(-O0)
if(NOT SLAMSCOPE_SANITIZE)
  slamscope_add_tests(real_data_tests FOLDERS real_data LINK test_support GTest::gtest_main)
endif()

# Long studies, for scripts/accuracy.
foreach(study diagnosis_study planting_study building_study robot_study)
  add_executable(${study} EXCLUDE_FROM_ALL studies/${study}.cpp)
  target_link_libraries(${study} PRIVATE test_support)
endforeach()

# scripts/check-package builds the example against the installed library. This target is for clang-tidy.
add_executable(depth_camera EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/examples/sensor_model/depth_camera.cpp)
target_link_libraries(depth_camera PRIVATE Slamscope::core)

if(SLAMSCOPE_APP)
  # Under ThreadSanitizer only the worker's tests are wanted, and the rest are slow to compile.
  set(folders app)
  if(SLAMSCOPE_SANITIZE STREQUAL "thread")
    set(folders app/worker)
  endif()
  slamscope_add_tests(app_tests FOLDERS gui_support ${folders} LINK test_support bag_support slamscope_app Qt6::Test)
endif()

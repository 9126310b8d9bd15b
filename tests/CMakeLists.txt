find_package(GTest REQUIRED)
add_compile_options(-O1)  # tests are mostly macros, which -O2 is slow to compile

add_library(test_support STATIC)
slamscope_add_folders(test_support support)
slamscope_precompile(test_support <gtest/gtest.h> <gmock/gmock.h>)
target_link_libraries(test_support PUBLIC Slamscope::core GTest::gtest GTest::gmock Threads::Threads)

add_custom_target(core_tests)

# One program for each folder: tests/core/io becomes core_io_tests.
function(slamscope_add_tests pattern support)
  file(GLOB folders LIST_DIRECTORIES true CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${pattern})
  foreach(folder IN LISTS folders)
    string(REPLACE "/" "_" name ${folder}_tests)
    add_executable(${name})
    slamscope_add_folders(${name} ${folder})
    slamscope_reuse_precompiled(${name} ${support})
    target_link_libraries(${name} PRIVATE ${support} ${ARGN})
    if(folder MATCHES "^core/")
      add_dependencies(core_tests ${name})
    endif()
    add_test(NAME ${name} COMMAND ${name} --gtest_brief=1 WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  endforeach()
endfunction()

pkg_check_modules(MATIO REQUIRED IMPORTED_TARGET matio)
pkg_check_modules(LIBZIP REQUIRED IMPORTED_TARGET libzip)
slamscope_add_tests("core/*" test_support GTest::gtest_main PkgConfig::MATIO PkgConfig::LIBZIP)
slamscope_add_tests("real_data" test_support GTest::gtest_main)

if(SLAMSCOPE_APP)
  add_library(gui_test_support STATIC)
  slamscope_add_folders(gui_test_support gui_support)
  slamscope_precompile(gui_test_support <gtest/gtest.h> <gmock/gmock.h> <QtWidgets> <QtTest>)
  target_link_libraries(gui_test_support PUBLIC test_support slamscope_app Qt6::Test)
  slamscope_add_tests("app/*" gui_test_support)
endif()

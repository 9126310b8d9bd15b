# A project of its own, for scripts/check-release: a release's core tests, built against the installed library.
cmake_minimum_required(VERSION 3.25)
project(ReleasedTests LANGUAGES CXX)

set(RELEASE "" CACHE PATH "The release's tree, without its core folder")
set(HEADERS "" CACHE FILEPATH "A source file that includes every installed header")
find_package(Slamscope 0.1 REQUIRED)
find_package(GTest REQUIRED)

file(GLOB_RECURSE sources ${RELEASE}/tests/core/*.cpp ${RELEASE}/tests/support/*.cpp)
add_executable(released_tests ${sources} ${HEADERS})
set_target_properties(released_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 13)
target_include_directories(released_tests PRIVATE ${RELEASE})
target_compile_options(released_tests PRIVATE -O1)
target_compile_definitions(released_tests PRIVATE NDEBUG)
target_link_libraries(released_tests PRIVATE Slamscope::core GTest::gtest_main GTest::gmock)

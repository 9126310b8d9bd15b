cmake_minimum_required(VERSION 3.25)
project(DepthCamera LANGUAGES CXX)

find_package(Slamscope 0.1 REQUIRED)
add_executable(depth_camera depth_camera.cpp)
target_link_libraries(depth_camera PRIVATE Slamscope::core)

# A project outside flextune, which scripts/check-packages builds against an installation.
cmake_minimum_required(VERSION 3.20)
project(outside LANGUAGES CXX)
find_package(flextune 0.1 REQUIRED)
add_executable(outside main.cpp)
target_link_libraries(outside PRIVATE flextune::flextune)

cmake_minimum_required(VERSION 3.22)
project(hadal VERSION 0.1.0 DESCRIPTION "Deep-zoom fractal engine" LANGUAGES CXX)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

add_subdirectory(engine)

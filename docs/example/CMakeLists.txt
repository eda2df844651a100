cmake_minimum_required(VERSION 3.22)
project(example LANGUAGES CXX)

if(HADAL_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(hadal GIT_REPOSITORY "${HADAL_GIT_URL}" GIT_TAG main)
  FetchContent_MakeAvailable(hadal)
else()
  find_package(hadal 0.1 REQUIRED)
endif()

add_executable(example main.cpp)
target_link_libraries(example PRIVATE hadal::engine)

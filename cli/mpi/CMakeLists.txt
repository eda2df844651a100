# A module of its own, so that the program starts as fast with MPI as without, and runs where it is missing.
set(module_folder "${CMAKE_INSTALL_LIBDIR}/hadal")
file(RELATIVE_PATH from_program "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBDIR}/hadal")
set_source_files_properties(../cluster.cpp TARGET_DIRECTORY hadal PROPERTIES
  COMPILE_DEFINITIONS HADAL_MODULE_FOLDER="${from_program}")
target_link_libraries(hadal PRIVATE ${CMAKE_DL_LIBS})

option(HADAL_MPI "Build the module for --mpi, if MPI is found" ON)
if(NOT HADAL_MPI)
  return()
endif()
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI QUIET COMPONENTS CXX)
if(NOT MPI_FOUND)
  message(STATUS "No MPI was found, so --mpi is left out")
  return()
endif()

add_library(hadal_mpi MODULE module.cpp)
hadal_compile_options(hadal_mpi)
set_target_properties(hadal_mpi PROPERTIES
  PREFIX "" OUTPUT_NAME hadal-mpi LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}" INSTALL_RPATH_USE_LINK_PATH ON)
target_include_directories(hadal_mpi PRIVATE "${PROJECT_SOURCE_DIR}/engine/src")
target_link_libraries(hadal_mpi PRIVATE MPI::MPI_CXX)
add_dependencies(hadal hadal_mpi)
if(HADAL_INSTALL)
  install(TARGETS hadal_mpi DESTINATION "${module_folder}")
endif()

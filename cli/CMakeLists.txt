find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(hadal ${sources})
hadal_compile_options(hadal)
set_target_properties(hadal PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
target_compile_definitions(hadal PRIVATE HADAL_VERSION="${PROJECT_VERSION}")
# Nothing here is hot, and CLI11 and the JSON library are slow to compile at -O3.
target_compile_options(hadal PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)
target_link_libraries(hadal PRIVATE hadal_internals CLI11::CLI11 nlohmann_json::nlohmann_json)

# Modules hold what would slow the program's start.
set(module_folder "${CMAKE_INSTALL_LIBEXECDIR}/hadal")
file(RELATIVE_PATH from_program "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBEXECDIR}/hadal")
set_source_files_properties(module_file.cpp PROPERTIES COMPILE_DEFINITIONS HADAL_MODULE_FOLDER="${from_program}")
target_link_libraries(hadal PRIVATE ${CMAKE_DL_LIBS})
add_subdirectory(explore)
add_subdirectory(mpi)

if(HADAL_INSTALL)
  install(TARGETS hadal)
endif()
if(HADAL_INSTALL AND NOT CMAKE_CROSSCOMPILING)
  set(manual "${CMAKE_CURRENT_BINARY_DIR}/hadal.1")
  set(completion "${CMAKE_CURRENT_BINARY_DIR}/hadal.bash")
  add_custom_command(TARGET hadal POST_BUILD
    COMMAND hadal --man-page > "${manual}"
    COMMAND hadal --bash-completion > "${completion}"
    BYPRODUCTS "${manual}" "${completion}" VERBATIM)
  install(FILES "${manual}" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
  install(FILES "${completion}" DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions" RENAME hadal)
endif()

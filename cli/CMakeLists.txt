flextune_folder(flextune_cli)
target_link_libraries(flextune_cli PUBLIC flextune_jobs PRIVATE CLI11::CLI11)
target_compile_definitions(flextune_cli PRIVATE FLEXTUNE_VERSION="${PROJECT_VERSION}")

add_executable(flextune main.cpp)
target_link_libraries(flextune PRIVATE flextune_cli)

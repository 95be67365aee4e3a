flextune_folder(flextune_io)
target_link_libraries(flextune_io PUBLIC flextune_model PRIVATE
  tomlplusplus::tomlplusplus nlohmann_json::nlohmann_json VTK::CommonCore VTK::CommonDataModel VTK::IOXML
  ZLIB::ZLIB)

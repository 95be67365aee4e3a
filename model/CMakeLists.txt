flextune_folder(flextune_model)
target_link_libraries(flextune_model PUBLIC flextune_settings PRIVATE TBB::tbb)

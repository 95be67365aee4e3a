flextune_folder(flextune_model)
target_link_libraries(flextune_model PUBLIC flextune_settings PRIVATE TBB::tbb)
# See empty_products.cpp.
set_source_files_properties(empty_products.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_link_options(flextune_model INTERFACE LINKER:--wrap=dgemv_,--wrap=zgemv_)

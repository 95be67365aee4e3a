flextune_folder(flextune_jobs)
target_link_libraries(flextune_jobs PUBLIC flextune_io flextune_fem flextune_updating flextune_multibody
                      PRIVATE flextune_starters)

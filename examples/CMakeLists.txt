# `flextune new KIND` writes these examples.
add_library(flextune_starters STATIC)
target_link_libraries(flextune_starters PRIVATE flextune_settings)
flextune_embed(flextune_starters starter_files ${PROJECT_SOURCE_DIR}/docs/model.schema.json
  building/model.toml building/shaker.csv
  machine/model.toml machine/hammer.csv
  satellite/model.toml satellite/modes.csv)

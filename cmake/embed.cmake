# Builds files into a target, as the function `flextune::io::NAME()` of io/embedded_files.hpp. A relative path is its own
# key; of an absolute one, the key is the file's name.
function(flextune_embed target name)
  set(data "")
  set(entries "")
  set(paths "")
  foreach(file IN LISTS ARGN)
    set(key ${file})
    if(IS_ABSOLUTE ${file})
      cmake_path(GET file FILENAME key)
    endif()
    cmake_path(ABSOLUTE_PATH file)
    list(APPEND paths ${file})
    string(MAKE_C_IDENTIFIER "flextune_${name}_${key}" symbol)
    # ccache does not see what the assembler reads, so the source holds each file's hash.
    file(MD5 ${file} hash)
    string(APPEND data "// ${hash}
asm(R\"(.pushsection .rodata
${symbol}: .incbin \"${file}\"
${symbol}_end: .popsection)\");
extern \"C\" [[gnu::visibility(\"hidden\")]] const char ${symbol}[], ${symbol}_end[];
")
    string(APPEND entries "      {\"${key}\", {${symbol}, ${symbol}_end}},\n")
  endforeach()
  set(source ${CMAKE_CURRENT_BINARY_DIR}/embedded_${name}.cpp)
  file(CONFIGURE OUTPUT ${source} @ONLY CONTENT "#include \"io/embedded_files.hpp\"
${data}
const flextune::io::EmbeddedFiles& flextune::io::${name}() {
  static const EmbeddedFiles files{\n${entries}  };
  return files;
}
")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${paths})
  set_source_files_properties(${source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  target_sources(${target} PRIVATE ${source})
endfunction()

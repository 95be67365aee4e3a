find_package(GTest REQUIRED)
include(GoogleTest)

# One program for each folder of tests, linked to the library of the same name and to those below it.
foreach(folder model fem updating multibody io jobs cli)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(NOT sources)
    continue()
  endif()
  add_executable(${folder}_tests ${sources})
  target_link_libraries(${folder}_tests PRIVATE flextune_${folder} flextune_fem GTest::gmock_main)
  target_precompile_headers(${folder}_tests REUSE_FROM flextune_precompiled)
  target_compile_options(${folder}_tests PRIVATE -O1)
  gtest_discover_tests(${folder}_tests DISCOVERY_MODE PRE_TEST WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
                       PROPERTIES ENVIRONMENT FLEXTUNE_CACHE=${PROJECT_BINARY_DIR}/test-cache)
endforeach()
# Mechanisms are tested from model files, and their animations are read back.
target_link_libraries(multibody_tests PRIVATE flextune_jobs VTK::IOXML)

if(FLEXTUNE_PYTHON)
  # scripts/install-python-tools makes this interpreter.
  set(python ${PROJECT_SOURCE_DIR}/build/venv/bin/python)
  file(GLOB scripts CONFIGURE_DEPENDS python/test_*.py)
  foreach(script IN LISTS scripts)
    cmake_path(GET script STEM name)
    add_test(NAME Python.${name} COMMAND ${python} -m pytest --quiet -p no:cacheprovider ${script})
  endforeach()
  add_test(NAME Python.pyuff COMMAND ${python} ${PROJECT_SOURCE_DIR}/scripts/check-universal-files)
endif()

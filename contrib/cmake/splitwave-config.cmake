include(${CMAKE_CURRENT_LIST_DIR}/splitwave-targets.cmake)

# splitwave_add_plugin(NAME SOURCE...) builds libNAME.so, for a case's `Plugin libraries`.
function(splitwave_add_plugin name)
  add_library(${name} MODULE ${ARGN})
  target_link_libraries(${name} PRIVATE splitwave::splitwave)
  target_compile_options(${name} PRIVATE $<$<CONFIG:>:-O2>)
  set_target_properties(${name} PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endfunction()

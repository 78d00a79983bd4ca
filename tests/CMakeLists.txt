find_package(GTest QUIET)
find_program(SYSTEM_PYTHON python3 HINTS /usr/bin) # The one that sees Debian's packages goes first.
if(NOT GTest_FOUND OR NOT SYSTEM_PYTHON)
  message(NOTICE "The tests are left out, as they need GoogleTest and Python.")
  return()
endif()

file(GLOB unit_sources CONFIGURE_DEPENDS unit/*.cc)
add_executable(unit_tests ${unit_sources})
target_include_directories(unit_tests PRIVATE ${PROJECT_SOURCE_DIR}/source)
target_link_libraries(unit_tests PRIVATE splitwave GTest::gtest)
add_test(NAME unit COMMAND unit_tests)

# The parsers are compiled once more, under the sanitizers, and take the place of the library's.
set(parsers base/case_file base/formula base/printed_numbers base/table base/text mesh/import mesh/msh_header
  mesh/topology mesh/validation output/state_file base/grid_file base/cells base/position_table)
list(TRANSFORM parsers REPLACE ".+" "${PROJECT_SOURCE_DIR}/source/\\0.cc")
file(GLOB grid_formats CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/source/base/grids/*.cc)
add_executable(mutation_tests mutation.cc ${parsers} ${grid_formats})
target_include_directories(mutation_tests PRIVATE ${PROJECT_SOURCE_DIR}/source)
set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
target_compile_options(mutation_tests PRIVATE ${sanitizers} -O0 -D_GLIBCXX_ASSERTIONS)
target_compile_definitions(mutation_tests PRIVATE TESTS_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}")
target_link_options(mutation_tests PRIVATE ${sanitizers})
target_link_libraries(mutation_tests PRIVATE splitwave splitwave_libraries GTest::gtest_main)
add_test(NAME mutation COMMAND mutation_tests)

# Built here too, so that the compiler and the linter see the example as they see the rest.
file(GLOB example_sources ${PROJECT_SOURCE_DIR}/contrib/plugin-example/*.cc)
add_library(example_plugin OBJECT EXCLUDE_FROM_ALL ${example_sources})
target_link_libraries(example_plugin PRIVATE splitwave)

foreach(name own_losses own_ground own_models own_names same_class repeated_name other_version)
  add_library(${name} MODULE plugins/${name}.cc)
  target_link_libraries(${name} PRIVATE splitwave)
endforeach()

# Scotch's integers have 64 bits on many clusters.
find_path(SCOTCH_64_FOLDER scotch-int64/ptscotch.h)
if(SCOTCH_64_FOLDER)
  add_library(scotch_64 OBJECT ${PROJECT_SOURCE_DIR}/source/decomposition/partition/scotch.cc)
  target_include_directories(scotch_64 PRIVATE ${PROJECT_SOURCE_DIR}/source)
  target_include_directories(scotch_64 SYSTEM PRIVATE ${SCOTCH_64_FOLDER}/scotch-int64)
  target_link_libraries(scotch_64 PRIVATE splitwave)
endif()

add_library(staggered_leapfrog MODULE plugins/staggered_leapfrog.cc plugins/released_headers.cc)
target_link_libraries(staggered_leapfrog PRIVATE splitwave)

add_library(slow_disk MODULE plugins/slow_disk.cc)

# As a Makefile would build it, without the options that come with the target.
add_library(same_class_by_hand MODULE plugins/same_class.cc)
target_include_directories(same_class_by_hand PRIVATE ${PROJECT_SOURCE_DIR}/include ${PROJECT_BINARY_DIR}/include)

function(add_reference_test name pattern)
  file(GLOB cases reference/${pattern}.prm)
  add_test(NAME reference_${name}
    COMMAND ${SYSTEM_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/reference/check $<TARGET_FILE:program> ${cases} ${ARGN})
endfunction()

foreach(ranks 1 2 3)
  add_reference_test(core_on_${ranks} core/* -n ${ranks})
  add_reference_test(acoustics_on_${ranks} acoustics/* -n ${ranks})
  add_reference_test(degrees_on_${ranks} degrees/* -n ${ranks})
  add_reference_test(local_on_${ranks} local/* -n ${ranks})
  add_reference_test(direct_on_${ranks} core/* -n ${ranks} --set Solver/Model=direct)
  add_reference_test(cg_on_${ranks} core/* -n ${ranks} --set Solver/Model=cg)
endforeach()
add_reference_test(cholesky core/* -n 2 --set Solver/Model=cholesky)
add_reference_test(loose_tolerance core/* --set Solver/Tolerance=1e-6 --tolerance 1e-4)
add_reference_test(open_leapfrog open/*)
add_reference_test(open_splitting open/* --set "Integrator/Model=domain splitting" --set Partition/Subdomains=4
  --set Solver/Tolerance=1e-6)
add_reference_test(open_crank_nicolson open/* --set "Integrator/Model=crank nicolson" --set Solver/Tolerance=1e-6)

file(GLOB program_tests CONFIGURE_DEPENDS program/test_*.py)
foreach(file ${program_tests})
  string(REGEX REPLACE ".*/test_(.*)\\.py" "\\1" name ${file})
  add_test(NAME ${name} COMMAND ${SYSTEM_PYTHON} -m pytest -q ${file})
endforeach()

# Open MPI starts sooner without its search for networks, and shares the cores with the other tests.
get_property(all_tests DIRECTORY PROPERTY TESTS)
set(environment
  SPLITWAVE_BUILD=${PROJECT_BINARY_DIR} XDG_CACHE_HOME=${CMAKE_CURRENT_BINARY_DIR}/cache PYTHONDONTWRITEBYTECODE=1
  OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_mpi_yield_when_idle=1
  ASAN_OPTIONS=detect_leaks=0)
set(seconds_allowed 900)
if(CMAKE_BUILD_TYPE STREQUAL Debug)
  set(seconds_allowed 3600)
endif()
foreach(test ${all_tests})
  # In a shared folder, an mpirun that ends can trip one that starts.
  set(own_folder OMPI_MCA_orte_top_session_dir=${CMAKE_CURRENT_BINARY_DIR}/mpi-${test})
  set_tests_properties(${test} PROPERTIES ENVIRONMENT "${environment};${own_folder}" TIMEOUT ${seconds_allowed})
endforeach()

# Defines splitwave_deal_ii, which plugins need too, and splitwave_libraries, which only the solver needs.

find_package(deal.II 9.4 REQUIRED)
find_package(MPI REQUIRED COMPONENTS C)
find_package(Boost REQUIRED COMPONENTS program_options)
find_package(hwy REQUIRED)
find_package(nlohmann_json REQUIRED)

# deal.II's own setup would link several hundred libraries, and force its compiler flags on us.
list(GET DEAL_II_LIBRARIES_RELEASE 0 deal_ii_library)
list(TRANSFORM DEAL_II_INCLUDE_DIRS REPLACE "^/+usr/+include/*$" "" OUTPUT_VARIABLE deal_ii_includes)
list(REMOVE_ITEM deal_ii_includes "")
add_library(splitwave_deal_ii INTERFACE)
target_include_directories(splitwave_deal_ii SYSTEM INTERFACE ${deal_ii_includes})
target_compile_definitions(splitwave_deal_ii INTERFACE ${DEAL_II_USER_DEFINITIONS} OMPI_SKIP_MPICXX)
target_link_libraries(splitwave_deal_ii INTERFACE ${deal_ii_library} ${MPI_C_LIBRARIES})

add_library(splitwave_libraries INTERFACE)
foreach(name cholmod fftw3 gmsh muparser p4est sc ptscotch scotch tbb
    trilinos_amesos trilinos_amesos2 trilinos_belos trilinos_belosepetra trilinos_epetra trilinos_ifpack
    trilinos_kokkoscore trilinos_teuchoscomm trilinos_teuchoscore trilinos_teuchosnumerics
    trilinos_teuchosparameterlist trilinos_teuchosremainder trilinos_tpetra trilinos_trilinosss)
  find_library(${name}_LIBRARY ${name} REQUIRED)
  target_link_libraries(splitwave_libraries INTERFACE ${${name}_LIBRARY})
endforeach()
target_link_libraries(splitwave_libraries INTERFACE hwy::hwy nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})

# The kernels keep vectors in arrays, which Arm's and RISC-V's sizeless vectors do not allow.
# x86 before AVX2 is too rare to be worth its compile time, and gets the scalar kernels.
set(highway_definitions
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")

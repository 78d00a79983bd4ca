# Checks the deal.II that was found, and holds all that differs between its versions. It defines
#   deal_ii_target     deal.II with every library that it was built on, such as Trilinos and p4est
#   deal_ii_includes   the folders of their headers
#   splitwave_deal_ii  what a plugin needs: those headers, and of the libraries only deal.II and MPI
# deal_ii_setup_target() would force its compiler flags on us, and hundreds of libraries on each plugin.

foreach(feature MPI P4EST TRILINOS)
  if(NOT DEAL_II_WITH_${feature})
    list(APPEND missing "DEAL_II_WITH_${feature}=ON in the deal.II at ${DEAL_II_PATH}")
  endif()
endforeach()

if(CMAKE_BUILD_TYPE STREQUAL Debug AND DEBUG IN_LIST DEAL_II_BUILD_TYPES OR NOT RELEASE IN_LIST DEAL_II_BUILD_TYPES)
  set(flavour DEBUG)
else()
  set(flavour RELEASE)
endif()
set(deal_ii_target ${DEAL_II_TARGET_${flavour}})
if(NOT TARGET ${deal_ii_target})
  include(${DEAL_II_TARGET_CONFIG})
endif()

# Appends a property of a target, and of the targets that it links, to a list.
function(gather result target property)
  get_property(values TARGET ${target} PROPERTY ${property})
  list(APPEND ${result} ${values})
  get_property(links TARGET ${target} PROPERTY INTERFACE_LINK_LIBRARIES)
  foreach(link IN LISTS links)
    if(TARGET "${link}")
      gather(${result} ${link} ${property})
    endif()
  endforeach()
  set(${result} ${${result}} PARENT_SCOPE)
endfunction()

if(DEAL_II_VERSION VERSION_LESS 9.5)
  set(deal_ii_includes ${DEAL_II_INCLUDE_DIRS})
  set(deal_ii_definitions ${DEAL_II_USER_DEFINITIONS} ${DEAL_II_USER_DEFINITIONS_${flavour}})
else()
  gather(deal_ii_includes ${deal_ii_target} INTERFACE_INCLUDE_DIRECTORIES)
  gather(deal_ii_definitions ${deal_ii_target} INTERFACE_COMPILE_DEFINITIONS)
  gather(deal_ii_options ${deal_ii_target} INTERFACE_COMPILE_OPTIONS)
endif()
list(FILTER deal_ii_includes EXCLUDE REGEX "^/+usr/+include/*$")
list(REMOVE_ITEM deal_ii_definitions NDEBUG) # Our own build type decides on our assertions.

# FindMPI starts from mpiexec, and so finds the MPI that deal.II uses.
if(EXISTS "${DEAL_II_MPIEXEC}")
  set(MPIEXEC_EXECUTABLE ${DEAL_II_MPIEXEC} CACHE FILEPATH "The program that starts ranks")
endif()
find_package(MPI QUIET COMPONENTS C)
if(NOT MPI_C_FOUND)
  list(APPEND missing "MPI (Debian: libopenmpi-dev)")
endif()
list(APPEND deal_ii_includes ${MPI_C_INCLUDE_DIRS})
list(REMOVE_DUPLICATES deal_ii_includes)

get_target_property(deal_ii_library ${deal_ii_target} LOCATION)
add_library(splitwave_deal_ii INTERFACE)
target_include_directories(splitwave_deal_ii SYSTEM INTERFACE ${deal_ii_includes})
target_compile_definitions(splitwave_deal_ii INTERFACE ${deal_ii_definitions} OMPI_SKIP_MPICXX)
target_compile_options(splitwave_deal_ii INTERFACE ${deal_ii_options})
target_link_libraries(splitwave_deal_ii INTERFACE ${deal_ii_library} ${MPI_C_LIBRARIES})

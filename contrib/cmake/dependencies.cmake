# Defines splitwave_libraries, which only the solver needs, and names everything that is missing at once.

set(missing "")
include(${CMAKE_CURRENT_LIST_DIR}/deal_ii.cmake)
add_library(splitwave_libraries INTERFACE)

# For a library that comes with no CMake package. The copy that deal.II uses is preferred, and the cache
# variables NAME_INCLUDE_DIR and LIBRARY_LIBRARY choose another.
function(require_library name header debian_package)
  cmake_parse_arguments(PARSE_ARGV 3 its "" "" "LIBRARIES;FOLDERS")
  find_path(${name}_INCLUDE_DIR ${header} HINTS ${deal_ii_includes} PATH_SUFFIXES ${its_FOLDERS})
  set(folder ${${name}_INCLUDE_DIR})
  foreach(library IN LISTS its_LIBRARIES)
    find_library(${library}_LIBRARY ${library} HINTS ${folder}/.. ${folder}/../.. PATH_SUFFIXES lib lib64)
    if(NOT folder OR NOT ${library}_LIBRARY)
      set(missing ${missing} "${name}, with ${header} and lib${library} (Debian: ${debian_package})" PARENT_SCOPE)
      return()
    endif()
    target_link_libraries(splitwave_libraries INTERFACE ${${library}_LIBRARY})
  endforeach()
  if(NOT folder IN_LIST deal_ii_includes)
    target_include_directories(splitwave_libraries SYSTEM INTERFACE ${folder})
  endif()
endfunction()

require_library(cholmod cholmod.h libsuitesparse-dev LIBRARIES cholmod FOLDERS suitesparse)
require_library(fftw3 fftw3.h libfftw3-dev LIBRARIES fftw3)
require_library(gmsh gmsh.h libgmsh-dev LIBRARIES gmsh)
require_library(muparser muParser.h libmuparser-dev LIBRARIES muparser)
require_library(scotch ptscotch.h libptscotch-dev LIBRARIES ptscotch scotch scotcherr FOLDERS scotch)
require_library(sndfile sndfile.h libsndfile1-dev LIBRARIES sndfile)

macro(require_package name debian_package)
  find_package(${name} CONFIG QUIET ${ARGN})
  if(NOT ${name}_FOUND)
    list(APPEND missing "${name} (Debian: ${debian_package})")
  endif()
endmacro()

require_package(Boost libboost-program-options-dev COMPONENTS program_options)
require_package(hwy libhwy-dev)
require_package(nlohmann_json nlohmann-json3-dev)

# deal.II's own Trilinos serves, but it may have been built without some of these packages.
if(DEAL_II_WITH_TRILINOS)
  foreach(header Amesos2_KLU2_decl.hpp BelosEpetraAdapter.hpp Epetra_CrsMatrix.h Ifpack_IC.h)
    unset(found)
    find_file(found ${header} HINTS ${deal_ii_includes} NO_CACHE)
    if(NOT found)
      string(REGEX MATCH "^[A-Z][a-z0-9]+" package ${header})
      list(APPEND missing "the package ${package}, with ${header}, in deal.II's Trilinos")
    endif()
  endforeach()
endif()

if(missing)
  list(JOIN missing "\n  " lines)
  message(FATAL_ERROR "Splitwave needs what follows, and did not find it:\n  ${lines}\n"
    "Give another deal.II by -DDEAL_II_DIR in a new build folder, and other libraries by -DCMAKE_PREFIX_PATH.")
endif()

target_link_libraries(splitwave_libraries INTERFACE
  hwy::hwy nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS} $<LINK_ONLY:${deal_ii_target}>)

# The kernels keep vectors in arrays, which Arm's and RISC-V's sizeless vectors do not allow.
# x86 before AVX2 is too rare to be worth its compile time, and gets the scalar kernels.
set(highway_definitions
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")

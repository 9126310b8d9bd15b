add_compile_options(-Wall -Wextra -fPIC $<$<BOOL:${SLAMSCOPE_WERROR}>:-Werror>)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
if(SLAMSCOPE_SANITIZE)
  # Assertions stay on. GCC's flow warnings are unreliable on instrumented code; the release build has them.
  set(CMAKE_CXX_FLAGS_RELEASE "-O1 -g1 -D_GLIBCXX_ASSERTIONS")
  add_compile_options(-fsanitize=${SLAMSCOPE_SANITIZE} -fno-sanitize-recover=all
                      $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
  add_link_options(-fsanitize=${SLAMSCOPE_SANITIZE})
  # These test every use of a pointer, which doubles the build's time; ASan catches nearly all that they would.
  add_compile_options(-fno-sanitize=null,alignment,vptr,pointer-overflow,object-size)
endif()
# GCC 12 reports an overlap in "text" + std::string that is not there (GCC bug 105651).
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)

# Adds every source in these folders, and below them, to a target. A new file needs no line in CMake.
function(slamscope_add_folders target)
  foreach(folder IN LISTS ARGN)
    file(GLOB_RECURSE files CONFIGURE_DEPENDS ${folder}/*.cpp ${folder}/*.h)
    target_sources(${target} PRIVATE ${files})
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${SLAMSCOPE_UNITY} UNITY_BUILD_BATCH_SIZE ${SLAMSCOPE_UNITY_FILES})
  # CMake 3.25 does not rerun moc for a header that only a glob brought in.
  file(REMOVE ${CMAKE_CURRENT_BINARY_DIR}/${target}_autogen/timestamp)
endfunction()

# Where files compile one by one, the libraries' headers are most of the time.
function(slamscope_precompile target)
  if(NOT SLAMSCOPE_UNITY)
    target_precompile_headers(${target} PRIVATE <algorithm> <filesystem> <functional> <map> <memory> <optional>
                              <span> <string> <vector> <Eigen/Core> ${ARGN})
  endif()
endfunction()

function(slamscope_reuse_precompiled target provider)
  if(NOT SLAMSCOPE_UNITY)
    target_precompile_headers(${target} REUSE_FROM ${provider})
  endif()
endfunction()

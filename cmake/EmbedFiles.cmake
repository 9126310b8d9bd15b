# Script: writes OUTPUT, a source file that holds the scenarios, recipes, messages, recorders and homework under FOLDER.
file(GLOB_RECURSE names RELATIVE ${FOLDER} ${FOLDER}/*.ini ${FOLDER}/*.recipe ${FOLDER}/*.msg ${FOLDER}/*.py
     ${FOLDER}/*.m ${FOLDER}/*.hpp ${FOLDER}/*.md)
list(SORT names)
list(LENGTH names count)
set(entries "")
foreach(name IN LISTS names)
  file(READ ${FOLDER}/${name} content)
  string(APPEND entries "      {\"${name}\", R\"embedded(${content})embedded\"},\n")
endforeach()
file(WRITE ${OUTPUT} "#include \"core/io/files/embedded_files.h\"

#include <array>

std::span<const slamscope::EmbeddedFile> slamscope::embedded_files() {
  static constexpr std::array<EmbeddedFile, ${count}> files{{
${entries}  }};
  return files;
}
")

#include "core/homework/recorders.h"

#include "core/io/files/embedded_files.h"

namespace slamscope::homework {

std::vector<OutputFile> recorders() {
  constexpr std::string_view folder = "recorders/";
  std::vector<OutputFile> files;
  for (const auto& [name, content] : embedded_files()) {
    if (name.starts_with(folder))
      files.push_back({std::string(name.substr(folder.size())), std::string(content)});
  }
  return files;
}

}  // namespace slamscope::homework

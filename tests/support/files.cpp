#include "tests/support/files.h"

#include <cstdlib>
#include <fstream>
#include <sstream>

namespace slamscope::test {

std::filesystem::path real_data(const std::string& name) {
  const char* const folder = std::getenv("SLAMSCOPE_DATA");
  return std::filesystem::absolute(folder != nullptr ? folder : "../shared/data") / name;
}

bool real_data_required() { return std::getenv("CI") != nullptr; }

std::string read_text(const std::filesystem::path& path) {
  std::ostringstream text;
  text << std::ifstream(path, std::ios::binary).rdbuf();
  return text.str();
}

ScratchFolder::ScratchFolder() {
  std::string pattern = std::filesystem::temp_directory_path() / "slamscope-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make " + pattern);
  path_ = pattern;
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::filesystem::path ScratchFolder::write(const std::string& name, std::string_view content) const {
  std::filesystem::path file = path_ / name;
  std::filesystem::create_directories(file.parent_path());
  std::ofstream(file, std::ios::binary) << content;
  return file;
}

}  // namespace slamscope::test

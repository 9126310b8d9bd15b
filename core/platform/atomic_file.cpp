#include "core/platform/atomic_file.h"

#include <fstream>
#include <utility>

#include "core/platform/input_error.h"
#include "core/platform/staged_file.h"

namespace slamscope {

void write_atomically(const std::filesystem::path& path, std::string_view content) {
  StagedFile(path, [&] { return std::exchange(content, {}); }).commit();
}

void copy_atomically(const std::filesystem::path& from, const std::filesystem::path& to) {
  std::ifstream source(from, std::ios::binary);
  if (!source) throw InputError("cannot read " + from.string());
  std::string buffer(std::size_t{1} << 20U, '\0');
  StagedFile(to, [&] {
    source.read(buffer.data(), std::ssize(buffer));
    return std::string_view(buffer.data(), source.gcount());
  }).commit();
}

void refuse_to_replace(std::span<const std::filesystem::path> inputs, const std::filesystem::path& output) {
  for (const std::filesystem::path& input : inputs) {
    std::error_code missing;
    if (std::filesystem::equivalent(input, output, missing)) {
      throw InputError("cannot write " + output.string() +
                       ": it is an input of this run; choose another place");
    }
  }
}

}  // namespace slamscope

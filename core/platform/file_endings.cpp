#include "core/platform/file_endings.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <string>

#include "core/platform/input_error.h"

namespace slamscope {

void refuse_other_format(const std::filesystem::path& output, std::string_view ending) {
  static constexpr std::array formats = {
      ".bag",  ".bz2", ".csv",  ".db3",  ".g2o",    ".gif", ".gz",    ".h5",  ".hdf5", ".html",
      ".ini",  ".jpg", ".json", ".mat",  ".mcap",   ".mp4", ".npy",   ".npz", ".ods",  ".parquet",
      ".pdf",  ".pgm", ".pkl",  ".png",  ".recipe", ".svg", ".trace", ".tsv", ".tum",  ".xls",
      ".xlsx", ".xml", ".xz",   ".yaml", ".yml",    ".zip", ".zst"};
  std::string asked = output.extension().string();
  for (char& letter : asked) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  if (asked != ending && std::ranges::count(formats, asked) > 0)
    throw InputError(output.string() + ": this cannot be written as " + asked +
                     "; give a name that ends in " + std::string(ending));
}

}  // namespace slamscope

#include "core/platform/output_folder.h"

#include <algorithm>
#include <list>
#include <utility>

#include "core/platform/atomic_file.h"
#include "core/platform/input_error.h"
#include "core/platform/staged_file.h"

namespace slamscope {

std::vector<std::string> files_replaced(const std::filesystem::path& folder,
                                        std::span<const OutputFile> files) {
  const auto is_there = [&](const OutputFile& file) {
    std::error_code absent;
    return std::filesystem::is_regular_file(folder / file.name, absent);
  };
  // Anywhere else, a file with the name of an output is the user's own.
  const bool holds_earlier_set =
      std::ranges::all_of(files, [&](const OutputFile& file) { return !file.content || is_there(file); });
  std::vector<std::string> names;
  for (const OutputFile& file : files) {
    if (is_there(file) && (file.content || holds_earlier_set)) names.push_back(file.name);
  }
  return names;
}

void write_folder(const std::filesystem::path& folder, std::span<const OutputFile> files,
                  std::span<const std::filesystem::path> inputs) {
  const std::vector<std::string> replaced = files_replaced(folder, files);
  for (const std::string& name : replaced) refuse_to_replace(inputs, folder / name);
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) throw InputError("cannot write to " + folder.string() + ": " + error.message());

  std::list<StagedFile> staged;
  for (const OutputFile& file : files) {
    if (file.content) {
      staged.emplace_back(folder / file.name, [rest = std::string_view(*file.content)]() mutable {
        return std::exchange(rest, {});
      });
    } else if (std::ranges::count(replaced, file.name) > 0) {
      staged.emplace_back(folder / file.name);
    }
  }
  const auto held = hold_off_signals();
  try {
    for (StagedFile& file : staged) file.commit_undoably();
  } catch (const InputError&) {
    for (StagedFile& file : staged) file.undo();
    throw;
  }
}

}  // namespace slamscope

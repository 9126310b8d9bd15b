#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/io/files/input_file.h"

namespace slamscope {

/// What the user opened, and the files beside it or inside it.
class LogFiles {
 public:
  explicit LogFiles(const std::filesystem::path& opened, Ledger& ledger = no_ledger());

  /// Of the reading that these files are opened for.
  [[nodiscard]] Ledger& ledger() const { return *ledger_; }

  [[nodiscard]] const std::filesystem::path& opened() const { return opened_; }
  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }
  [[nodiscard]] bool is_folder() const { return is_folder_; }
  [[nodiscard]] std::string folder_name() const { return folder_.filename().string(); }

  /// Sorted by name, and cut short in a crowded folder that was not itself opened. Each extension is in lower
  /// case, with its dot.
  [[nodiscard]] std::vector<std::filesystem::path> with_extension(
      const std::vector<std::string_view>& extensions) const;
  [[nodiscard]] std::vector<std::filesystem::path> text_files() const;

  /// The text file with this lower-case stem. Of several: the opened one, else one with the extension of
  /// `like`, or of the opened one.
  [[nodiscard]] std::optional<std::filesystem::path> find(std::string_view stem,
                                                          const std::filesystem::path& like = {}) const;
  /// Throws an InputError that says that `format` needs the file `name`.
  [[nodiscard]] std::filesystem::path need(const std::string& name, const std::string& format) const;

  /// Whether the user opened the folder, or a file with one of these stems.
  [[nodiscard]] bool points_at(const std::vector<std::string_view>& stems) const;

 private:
  Ledger* ledger_;
  std::filesystem::path opened_;
  std::filesystem::path folder_;
  bool is_folder_ = false;
  std::vector<std::filesystem::path> files_;
};

/// The files and folders in a folder that are not hidden, in the order of their names.
[[nodiscard]] std::vector<std::filesystem::path> entries_of(const std::filesystem::path& folder);

/// By the names alone: links are not followed.
[[nodiscard]] bool is_inside(const std::filesystem::path& path, const std::filesystem::path& folder);

/// In lower case. Here and for extensions, a last ".gz" does not count.
[[nodiscard]] std::string stem_of(const std::filesystem::path& path);

}  // namespace slamscope

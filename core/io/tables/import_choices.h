#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "core/platform/input_error.h"

namespace slamscope {

/// The top of a table, for a user to say what its columns are.
struct TablePreview {
  std::filesystem::path file;
  std::vector<std::string> header;    ///< as written; empty if there is none
  std::vector<std::string> meanings;  ///< one for each column, such as "bearing [deg]"; empty where unknown
  std::vector<std::vector<std::string>> rows;
};

/// `columns` is the value of `import.columns`. Throws an InputError if the file holds no table of numbers.
[[nodiscard]] TablePreview preview_table(const std::filesystem::path& file, std::string_view columns = {});

/// A table whose columns cannot be told. Setting `import.columns` mends it.
class UnclearColumns : public InputError {
 public:
  UnclearColumns(const std::string& cause, TablePreview preview);
  [[nodiscard]] const TablePreview& preview() const { return *preview_; }

  /// The message without the file's name and the advice for the command line.
  [[nodiscard]] std::string cause() const;

  /// Whether a message came from this error, for those who only have the message.
  [[nodiscard]] static bool wrote(std::string_view message);

 private:
  std::shared_ptr<const TablePreview> preview_;
};

/// What `import.columns` says about one file: a meaning for each column, or nothing. An entry that names no
/// file counts only for the `opened` one.
[[nodiscard]] std::vector<std::string> assigned_columns(std::string_view columns,
                                                        const std::filesystem::path& file, bool opened);

/// `columns` with the entry for one file replaced.
[[nodiscard]] std::string assign_columns(std::string_view columns, const std::filesystem::path& file,
                                         bool opened, const std::vector<std::string>& meanings);

}  // namespace slamscope

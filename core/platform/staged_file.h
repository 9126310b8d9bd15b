#pragma once

#include <functional>
#include <optional>
#include <string_view>

#include "core/platform/temporary_files.h"

namespace slamscope {

/// A file's new content, on the disk beside it and ready to take its place. Every failure is an InputError.
class StagedFile {
 public:
  /// Gives the content piece by piece, and then an empty piece.
  using Pieces = std::function<std::string_view()>;

  /// A pipe or a device is written to at once, and never replaced.
  StagedFile(const std::filesystem::path& path, const Pieces& content);
  /// Stages the file's removal.
  explicit StagedFile(const std::filesystem::path& path) : path_(path), target_(path) {}

  void commit();
  /// The same, but it keeps the old file for undo().
  void commit_undoably();
  void undo();

 private:
  /// Makes an empty hidden file beside the target, and returns it open.
  int reserve(std::optional<TemporaryPath>& place) const;

  std::filesystem::path path_;
  std::filesystem::path target_;  ///< with links followed; empty for a stream
  std::optional<TemporaryPath> draft_;
  std::optional<TemporaryPath> old_;
  bool is_committed_ = false;
};

}  // namespace slamscope

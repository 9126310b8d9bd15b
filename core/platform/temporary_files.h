#pragma once

#include <filesystem>
#include <mutex>

namespace slamscope {

/// A file or folder that is removed when this is destroyed, or when a signal ends the program.
class TemporaryPath {
 public:
  /// Make the file and this under one hold_off_signals().
  explicit TemporaryPath(std::filesystem::path path);
  TemporaryPath(const TemporaryPath&) = delete;
  TemporaryPath& operator=(const TemporaryPath&) = delete;
  ~TemporaryPath();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

/// A new folder among the system's temporary files.
class TemporaryFolder : public TemporaryPath {
 public:
  TemporaryFolder();

 private:
  explicit TemporaryFolder(std::unique_lock<std::recursive_mutex> held);
};

/// From now on, Ctrl+C, SIGTERM and SIGHUP remove every TemporaryPath before they end the program. For
/// main().
void clean_up_on_signals();

/// Those signals wait while this is held. For a few steps that must not be parted.
[[nodiscard]] std::unique_lock<std::recursive_mutex> hold_off_signals();

}  // namespace slamscope

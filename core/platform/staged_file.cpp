#include "core/platform/staged_file.h"

#include <algorithm>
#include <atomic>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace {

[[noreturn]] void refuse_write(const std::filesystem::path& path, int error) {
  throw InputError("cannot write " + path.string() + ": " + std::generic_category().message(error));
}

/// Writes, flushes to the disk and closes. Returns 0 or an errno.
int write_and_close(int file, const StagedFile::Pieces& next_piece) {
  int error = 0;
  for (std::string_view content = next_piece(); !content.empty() && error == 0;) {
    const ssize_t written = ::write(file, content.data(), content.size());
    if (written >= 0) content.remove_prefix(written);
    if (written < 0 && errno != EINTR) error = errno;
    if (content.empty()) content = next_piece();
  }
  if (error == 0 && ::fsync(file) != 0 && errno != EINVAL) error = errno;
  if (::close(file) != 0 && error == 0) error = errno;
  return error;
}

/// The open file that /dev/stdout or /dev/fd/3 stands for. Whatever it leads to, the user did not name that.
std::optional<int> descriptor_behind(std::filesystem::path path) {
  constexpr int most_links = 40;
  std::error_code error;
  const std::filesystem::path descriptors = std::filesystem::canonical("/proc/self/fd", error);
  for (int links = 0; links < most_links && !error; ++links) {
    const std::filesystem::path folder =
        std::filesystem::canonical(std::filesystem::absolute(path).parent_path(), error);
    if (folder == descriptors)
      return static_cast<int>(std::clamp(parse_number(path.filename().string()).value_or(-1), -1.0, 1e9));
    if (!error) path = folder / std::filesystem::read_symlink(path, error);
  }
  return std::nullopt;
}

}  // namespace

StagedFile::StagedFile(const std::filesystem::path& path, const Pieces& content) : path_(path) {
  struct stat existing {};
  const bool exists = ::stat(path.c_str(), &existing) == 0;
  const std::optional<int> descriptor = exists ? descriptor_behind(path) : std::nullopt;
  if (descriptor || (exists && !S_ISREG(existing.st_mode))) {
    const int file = descriptor ? ::dup(*descriptor) : ::open(path.c_str(), O_WRONLY | O_CLOEXEC);
    if (const int error = file < 0 ? errno : write_and_close(file, content)) refuse_write(path, error);
    return;
  }
  if (exists && ::access(path.c_str(), W_OK) != 0) refuse_write(path, errno);
  std::error_code unresolved;
  target_ = exists ? std::filesystem::canonical(path, unresolved) : path;
  if (unresolved) refuse_write(path, unresolved.value());

  const int file = reserve(draft_);
  if (exists) ::fchmod(file, existing.st_mode & 0777U);
  if (const int error = write_and_close(file, content)) refuse_write(path, error);
}

int StagedFile::reserve(std::optional<TemporaryPath>& place) const {
  static std::atomic<unsigned> count = 0;
  const auto held = hold_off_signals();
  while (true) {
    const std::filesystem::path name =
        target_.parent_path() / (".slamscope-" + std::to_string(::getpid()) + "-" + std::to_string(count++));
    const int file = ::open(name.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (file < 0 && errno != EEXIST) refuse_write(path_, errno);
    if (file < 0) continue;
    place.emplace(name);
    return file;
  }
}

void StagedFile::commit() {
  if (!draft_) return;
  if (::rename(draft_->path().c_str(), target_.c_str()) != 0) refuse_write(path_, errno);
  is_committed_ = true;
}

void StagedFile::commit_undoably() {
  if (target_.empty()) return;
  ::close(reserve(old_));
  if (::rename(target_.c_str(), old_->path().c_str()) != 0) {
    const int error = errno;
    old_.reset();
    if (error != ENOENT) refuse_write(path_, error);
  }
  commit();
}

void StagedFile::undo() {
  if (old_) {
    ::rename(old_->path().c_str(), target_.c_str());
  } else if (is_committed_) {
    ::unlink(target_.c_str());
  }
}

}  // namespace slamscope

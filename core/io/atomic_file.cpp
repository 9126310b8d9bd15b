#include "core/io/atomic_file.h"

#include <cerrno>
#include <string>
#include <system_error>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/log/input_error.h"

namespace slamscope {
namespace {

[[noreturn]] void refuse_write(const std::filesystem::path& path, int error) {
  throw InputError("cannot write " + path.string() + ": " + std::generic_category().message(error));
}

/// Writes, flushes to the disk and closes. Returns 0 or an errno.
int write_and_close(int file, std::string_view content) {
  int error = 0;
  while (!content.empty() && error == 0) {
    const ssize_t written = ::write(file, content.data(), content.size());
    if (written >= 0) content.remove_prefix(written);
    if (written < 0 && errno != EINTR) error = errno;
  }
  if (error == 0 && ::fsync(file) != 0 && errno != EINVAL) error = errno;
  if (::close(file) != 0 && error == 0) error = errno;
  return error;
}

}  // namespace

void write_atomically(const std::filesystem::path& path, std::string_view content) {
  struct stat existing {};
  const bool exists = ::stat(path.c_str(), &existing) == 0;
  if (exists && !S_ISREG(existing.st_mode)) {  // a pipe or a terminal is written to, never replaced
    const int file = ::open(path.c_str(), O_WRONLY | O_CLOEXEC);
    if (const int error = file < 0 ? errno : write_and_close(file, content)) refuse_write(path, error);
    return;
  }
  if (exists && ::access(path.c_str(), W_OK) != 0) refuse_write(path, errno);

  std::error_code unresolved;
  const std::filesystem::path target = exists ? std::filesystem::canonical(path, unresolved) : path;
  if (unresolved) refuse_write(path, unresolved.value());
  std::filesystem::path draft;
  int file = -1;
  for (int attempt = 0; file < 0; ++attempt) {
    draft =
        target.parent_path() / (".slamscope-" + std::to_string(::getpid()) + "-" + std::to_string(attempt));
    file = ::open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (file < 0 && errno != EEXIST) refuse_write(path, errno);
  }
  if (exists) ::fchmod(file, existing.st_mode & 0777U);
  int error = write_and_close(file, content);
  if (error == 0 && ::rename(draft.c_str(), target.c_str()) != 0) error = errno;
  if (error == 0) return;
  ::unlink(draft.c_str());
  refuse_write(path, error);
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

#include "core/platform/atomic_file.h"

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <functional>
#include <optional>
#include <string>
#include <system_error>
#include <utility>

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

/// Gives the content piece by piece, and then an empty piece.
using Pieces = std::function<std::string_view()>;

/// Writes, flushes to the disk and closes. Returns 0 or an errno.
int write_and_close(int file, const Pieces& next_piece) {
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

void write_pieces(const std::filesystem::path& path, const Pieces& content) {
  struct stat existing {};
  const bool exists = ::stat(path.c_str(), &existing) == 0;
  const std::optional<int> descriptor = exists ? descriptor_behind(path) : std::nullopt;
  if (descriptor || (exists && !S_ISREG(existing.st_mode))) {  // a stream is written to, never replaced
    const int file = descriptor ? ::dup(*descriptor) : ::open(path.c_str(), O_WRONLY | O_CLOEXEC);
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

}  // namespace

void write_atomically(const std::filesystem::path& path, std::string_view content) {
  write_pieces(path, [&] { return std::exchange(content, {}); });
}

void copy_atomically(const std::filesystem::path& from, const std::filesystem::path& to) {
  std::ifstream source(from, std::ios::binary);
  if (!source) throw InputError("cannot read " + from.string());
  std::string buffer(std::size_t{1} << 20U, '\0');
  write_pieces(to, [&] {
    source.read(buffer.data(), std::ssize(buffer));
    return std::string_view(buffer.data(), source.gcount());
  });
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

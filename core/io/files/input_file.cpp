#include "core/io/files/input_file.h"

#include <cerrno>
#include <fstream>
#include <system_error>

#include "core/io/files/archives.h"
#include "core/io/limits.h"

namespace slamscope {

std::string read_file(const std::filesystem::path& path) {
  const auto refuse = [&](const std::string& cause) {
    return InputError("cannot read " + path.string() + ": " + cause);
  };
  std::error_code error;
  const auto status = std::filesystem::status(path, error);
  if (error) throw refuse(error.message());
  if (!std::filesystem::is_regular_file(status)) throw refuse("it is not an ordinary file");
  const std::size_t size = std::filesystem::file_size(path, error);
  if (error) throw refuse(error.message());
  if (size == 0) throw InputError(name_of(path) + ": the file is empty");
  limits::check_bytes(size, limits::file_bytes, name_of(path), "the file");

  std::ifstream file(path, std::ios::binary);
  if (!file) throw refuse(std::generic_category().message(errno));
  std::string bytes(size, '\0');
  if (!file.read(bytes.data(), static_cast<std::streamsize>(size))) throw refuse("it ended early");
  if (is_gzip(bytes)) return gunzip(bytes, name_of(path));
  return bytes;
}

std::string read_head(const std::filesystem::path& path) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error)) return {};
  std::string bytes(head_bytes, '\0');
  std::ifstream file(path, std::ios::binary);
  file.read(bytes.data(), head_bytes);
  bytes.resize(file.gcount());
  return is_gzip(bytes) ? gunzip_head(bytes) : bytes;
}

}  // namespace slamscope

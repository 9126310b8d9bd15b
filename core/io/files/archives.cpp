#include "core/io/files/archives.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>
#include <memory>

#include <zip.h>
#include <zlib.h>

#include "core/io/arrays/npz_file.h"
#include "core/io/files/input_file.h"
#include "core/io/files/log_files.h"
#include "core/io/limits.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

/// Stops once it has more than `most` bytes. False if the data is damaged or ends early.
bool inflate_gzip(std::string_view packed, std::size_t most, std::string& out) {
  constexpr int gzip_window = 16 + MAX_WBITS;
  z_stream stream{};
  stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(packed.data()));
  stream.avail_in = packed.size();
  std::array<char, 1U << 16U> buffer{};
  int status = inflateInit2(&stream, gzip_window);
  while (status == Z_OK && out.size() <= most) {
    stream.next_out = reinterpret_cast<Bytef*>(buffer.data());
    stream.avail_out = buffer.size();
    status = inflate(&stream, Z_NO_FLUSH);
    out.append(buffer.data(), buffer.size() - stream.avail_out);
    // Files that were joined end to end are one file.
    const std::string_view rest = packed.substr(packed.size() - stream.avail_in);
    if (status == Z_STREAM_END && rest.find_first_not_of('\0') != std::string_view::npos)
      status = inflateReset(&stream);
  }
  inflateEnd(&stream);
  return status == Z_OK || status == Z_STREAM_END;
}

using ZipArchive = std::unique_ptr<zip_t, void (*)(zip_t*)>;

ZipArchive open_zip(const std::filesystem::path& path) {
  return {zip_open(path.c_str(), ZIP_RDONLY, nullptr), zip_discard};
}

std::string member_name(zip_t* archive, zip_int64_t index) {
  const char* const raw = zip_get_name(archive, index, ZIP_FL_ENC_GUESS);
  std::string name = raw == nullptr ? "" : raw;
  std::replace(name.begin(), name.end(), '\\', '/');
  return name;
}

/// Links are written as the plain files that they are stored as, so none can lead outside.
void unpack_member(zip_t* archive, zip_int64_t index, const std::filesystem::path& target,
                   const std::string& where, std::size_t& total) {
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> member(zip_fopen_index(archive, index, 0),
                                                                 zip_fclose);
  if (!member) throw InputError(where + ": " + zip_strerror(archive));
  auto held = hold_off_signals();  // or this could make the folder again once a signal has removed it
  std::error_code error;
  std::filesystem::create_directories(target.parent_path(), error);
  held.unlock();
  if (std::filesystem::exists(target, error)) throw InputError(where + ": it is in the archive twice");
  std::ofstream file(target, std::ios::binary);
  std::array<char, 1U << 16U> buffer{};
  while (const zip_int64_t count = zip_fread(member.get(), buffer.data(), buffer.size())) {
    if (count < 0)
      throw InputError(where + ": the archive is damaged (" + zip_file_strerror(member.get()) + ")");
    limits::check_bytes(total += count, limits::unpacked_bytes, where, "the unpacked data");
    file.write(buffer.data(), count);
  }
  if (!file.flush()) throw InputError(where + ": it cannot be unpacked; is there room for temporary files?");
}

}  // namespace

std::string gunzip(std::string_view bytes, const std::string& name) {
  constexpr std::size_t tar_mark = 257;
  std::string out;
  if (!inflate_gzip(bytes, limits::file_bytes, out))
    throw InputError(name + ": the gzip file is damaged or truncated");
  limits::check_bytes(out.size(), limits::file_bytes, name, "the unpacked file");
  if (out.empty()) throw InputError(name + ": the file is empty");
  if (out.size() > tar_mark && out.compare(tar_mark, 5, "ustar") == 0 && out.find('\0') < tar_mark)
    throw InputError(name + ": this is a tar archive; unpack it, or pack the log as a .zip");
  return out;
}

std::string gunzip_head(std::string_view bytes) {
  std::string out;
  inflate_gzip(bytes, head_bytes, out);
  out.resize(std::min(out.size(), head_bytes));
  return out;
}

bool is_zipped_log(const std::filesystem::path& path) {
  if (!is_zip_file(read_head(path))) return false;
  const ZipArchive archive = open_zip(path);
  for (zip_int64_t i = 0; archive && i < zip_get_num_entries(archive.get(), 0); ++i) {
    if (!member_name(archive.get(), i).ends_with(".npy")) return true;
  }
  return false;
}

std::filesystem::path unzip(const std::filesystem::path& archive, const TemporaryFolder& scratch,
                            const Progress& progress) {
  const std::string name = name_of(archive);
  const ZipArchive zip = open_zip(archive);
  if (!zip) throw InputError(name + ": the archive is damaged or truncated");
  if (zip_name_locate(zip.get(), "[Content_Types].xml", 0) >= 0 ||
      zip_name_locate(zip.get(), "mimetype", 0) >= 0)
    throw InputError(name + ": this is a spreadsheet or a document; save the table as CSV");
  const zip_int64_t count = zip_get_num_entries(zip.get(), 0);
  limits::check_count(count, limits::archive_files, name, "files");
  std::filesystem::path root = scratch.path() / name;
  std::error_code ignored;
  std::filesystem::create_directory(root, ignored);
  std::size_t total = 0;
  for (zip_int64_t i = 0; i < count; ++i) {
    progress.report(static_cast<double>(i) / static_cast<double>(count));
    const std::string member = member_name(zip.get(), i);
    if (member.ends_with('/') || member.starts_with("__MACOSX/")) continue;
    const std::filesystem::path target = (root / member).lexically_normal();
    const std::string where = name + ", " + in_quotes(member);
    if (!is_inside(target, root)) throw InputError(where + ": its name leads outside the archive");
    unpack_member(zip.get(), i, target, where, total);
  }
  for (auto entries = entries_of(root); entries.size() == 1; entries = entries_of(root)) root = entries[0];
  return root;
}

}  // namespace slamscope

#include "core/io/bags/bytes.h"

#include <algorithm>
#include <system_error>

#include <fcntl.h>
#include <unistd.h>

#include "core/io/bags/bag_limits.h"
#include "core/io/files/input_file.h"

namespace slamscope::bags {
namespace {

constexpr std::uint64_t window_bytes = 16384;

}  // namespace

Bytes::Bytes(const std::filesystem::path& file)
    : where_(name_of(file)), descriptor_(::open(file.c_str(), O_RDONLY | O_CLOEXEC)) {
  if (descriptor_ < 0)
    throw InputError("cannot read " + file.string() + ": " + std::generic_category().message(errno));
  size_ = std::max<off_t>(0, ::lseek(descriptor_, 0, SEEK_END));
}

Bytes::Bytes(std::string_view memory, std::string where)
    : where_(std::move(where)), size_(memory.size()), window_(memory) {}

Bytes::~Bytes() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

std::string_view Bytes::read(std::uint64_t offset, std::uint64_t count) {
  if (!has(offset, count)) refuse(offset, "a record runs past the end");
  if (offset >= window_start_ && offset + count <= window_start_ + window_.size())
    return window_.substr(offset - window_start_, count);
  limits::check_bytes(count, chunk_bytes, place(offset), "a record");
  const std::uint64_t wanted = std::min(std::max(count, window_bytes), size_ - offset);
  window_ = {};
  if (buffer_.size() < wanted) buffer_.resize(wanted);
  for (std::uint64_t done = 0; done < wanted;) {
    const ssize_t got =
        ::pread(descriptor_, buffer_.data() + done, wanted - done, static_cast<off_t>(offset + done));
    if (got < 0 && errno == EINTR) continue;
    if (got <= 0)
      throw InputError("cannot read " + place(offset + done) + ": " +
                       (got == 0 ? "the file has shrunk" : std::generic_category().message(errno)));
    done += got;
  }
  window_start_ = offset;
  window_ = {buffer_.data(), wanted};
  return window_.substr(0, count);
}

void Bytes::drop_trailing_zeros() {
  constexpr std::uint64_t least = 512;  // a message may well end in a few hundred
  std::uint64_t end = size_;
  while (end > 0) {
    const std::uint64_t count = std::min(end, window_bytes);
    const std::size_t last = read(end - count, count).find_last_not_of('\0');
    end -= count - (last + 1);  // npos + 1 is 0
    if (last != std::string_view::npos) break;
  }
  if (size_ - end >= least) size_ = end;
}

std::string Bytes::place(std::uint64_t offset) const { return where_ + ", byte " + std::to_string(offset); }

void Bytes::refuse(std::uint64_t offset, const std::string& cause) const {
  throw InputError(place(offset) + ": the bag is damaged: " + cause);
}

}  // namespace slamscope::bags

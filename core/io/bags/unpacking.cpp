#include "core/io/bags/unpacking.h"

#include <algorithm>
#include <fstream>
#include <functional>
#include <memory>
#include <span>

#include <bzlib.h>
#include <lz4frame.h>
#include <zlib.h>
#include <zstd.h>

#include "core/io/bags/bag_limits.h"
#include "core/io/bags/bytes.h"
#include "core/io/files/archives.h"
#include "core/io/files/input_file.h"
#include "core/parameters/text.h"

namespace slamscope::bags {
namespace {

struct Unpacked {
  std::size_t taken = 0;
  std::size_t written = 0;
  bool failed = false;
};

/// One step of a streaming decompressor.
using UnpackStep = std::function<Unpacked(std::string_view, std::span<char>)>;

UnpackStep zstd_steps() {
  const std::shared_ptr<ZSTD_DCtx> context(ZSTD_createDCtx(), ZSTD_freeDCtx);
  return [context](std::string_view packed, std::span<char> room) {
    ZSTD_inBuffer in{packed.data(), packed.size(), 0};
    ZSTD_outBuffer out{room.data(), room.size(), 0};
    const bool failed = ZSTD_isError(ZSTD_decompressStream(context.get(), &out, &in)) != 0;
    return Unpacked{in.pos, out.pos, failed};
  };
}

UnpackStep lz4_steps() {
  LZ4F_dctx* created = nullptr;
  if (LZ4F_isError(LZ4F_createDecompressionContext(&created, LZ4F_VERSION)) != 0) throw std::bad_alloc();
  const std::shared_ptr<LZ4F_dctx> context(created, LZ4F_freeDecompressionContext);
  return [context](std::string_view packed, std::span<char> room) {
    Unpacked step{packed.size(), room.size()};
    step.failed = LZ4F_isError(LZ4F_decompress(context.get(), room.data(), &step.written, packed.data(),
                                               &step.taken, nullptr)) != 0;
    return step;
  };
}

UnpackStep gzip_steps() {
  const std::shared_ptr<z_stream> stream(new z_stream{}, [](z_stream* done) {
    inflateEnd(done);
    delete done;
  });
  constexpr int gzip_window = 16 + MAX_WBITS;
  if (inflateInit2(stream.get(), gzip_window) != Z_OK) throw std::bad_alloc();
  return [stream](std::string_view packed, std::span<char> room) {
    stream->next_in = reinterpret_cast<Bytef*>(const_cast<char*>(packed.data()));
    stream->avail_in = packed.size();
    stream->next_out = reinterpret_cast<Bytef*>(room.data());
    stream->avail_out = room.size();
    const int status = inflate(stream.get(), Z_NO_FLUSH);
    const Unpacked step{packed.size() - stream->avail_in, room.size() - stream->avail_out,
                        status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR};
    if (status == Z_STREAM_END) inflateReset(stream.get());  // files that were joined end to end are one file
    return step;
  };
}

UnpackStep bz2_steps() {
  const std::shared_ptr<bz_stream> stream(new bz_stream{}, [](bz_stream* done) {
    BZ2_bzDecompressEnd(done);
    delete done;
  });
  if (BZ2_bzDecompressInit(stream.get(), 0, 0) != BZ_OK) throw std::bad_alloc();
  return [stream, ended = false](std::string_view packed, std::span<char> room) mutable {
    if (ended) return Unpacked{};
    stream->next_in = const_cast<char*>(packed.data());
    stream->avail_in = packed.size();
    stream->next_out = room.data();
    stream->avail_out = room.size();
    const int status = BZ2_bzDecompress(stream.get());
    ended = status == BZ_STREAM_END;
    return Unpacked{packed.size() - stream->avail_in, room.size() - stream->avail_out, status < 0};
  };
}

}  // namespace

std::string_view Unpacker::unpack(std::string_view method, std::string_view packed,
                                  std::optional<std::uint64_t> size, const std::string& where) {
  if (method != "zstd" && method != "lz4" && method != "bz2")
    throw InputError(where + ": the compression " + in_quotes(method.substr(0, 20)) +
                     " is unknown; expected bz2, lz4 or zstd");
  limits::check_bytes(size.value_or(0), chunk_bytes, where, "a chunk");
  const UnpackStep step = method == "zstd" ? zstd_steps() : method == "lz4" ? lz4_steps() : bz2_steps();
  std::size_t written = 0;
  Unpacked last;
  do {
    // It grows with what is really there, not with what a damaged header claims.
    if (written == buffer_.size()) buffer_.resize(std::max<std::size_t>(2 * written, 65536));
    last = step(packed, std::span(buffer_).subspan(written));
    if (last.failed) break;
    packed.remove_prefix(last.taken);
    written += last.written;
    limits::check_bytes(written, chunk_bytes, where, "a chunk");
  } while (last.taken + last.written > 0 && written <= size.value_or(written));
  if (size && (last.failed || written != *size))
    throw InputError(where + ": the bag is damaged: a chunk's " + std::string(method) +
                     " data does not unpack");
  return {buffer_.data(), written};
}

std::string unpack_file(const std::filesystem::path& from, const std::filesystem::path& to,
                        const Progress& progress) {
  Bytes file(from);
  std::ofstream out;
  if (!to.empty()) out.open(to, std::ios::binary);
  const bool is_gzipped = is_gzip(file.read(0, std::min<std::uint64_t>(4, file.size())));
  const UnpackStep step = is_gzipped ? gzip_steps() : zstd_steps();
  std::string room(limits::megabyte, '\0');
  for (std::uint64_t offset = 0;;) {
    progress.report(static_cast<double>(offset) / static_cast<double>(file.size() + 1));
    const Unpacked last = step(file.read(offset, std::min(limits::megabyte, file.size() - offset)), room);
    if (to.empty()) return room.substr(0, last.written);
    if (last.failed)
      file.refuse(offset, is_gzipped ? "its gzip data does not unpack" : "its zstd data does not unpack");
    if (last.taken + last.written == 0) return {};
    offset += last.taken;
    if (!out.write(room.data(), static_cast<std::streamsize>(last.written)).flush())
      throw InputError(name_of(from) + ": there is no room to unpack it in " + to.parent_path().string());
  }
}

}  // namespace slamscope::bags

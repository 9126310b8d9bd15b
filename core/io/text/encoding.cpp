#include "core/io/text/encoding.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>

#include <iconv.h>

#include "core/io/files/input_file.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace {

std::optional<std::string> convert_to_utf8(std::string_view bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text;
  std::array<char, 4096> buffer{};
  char* in = const_cast<char*>(bytes.data());
  std::size_t in_left = bytes.size();
  while (in_left > 0) {
    char* out = buffer.data();
    std::size_t out_left = buffer.size();
    iconv(converter, &in, &in_left, &out, &out_left);
    if (out == buffer.data()) break;
    text.append(buffer.data(), out);
  }
  iconv_close(converter);
  if (in_left > 0) return std::nullopt;
  return text;
}

/// Null for an encoding of single bytes.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with(std::string_view("\xFF\xFE\0\0", 4))) return "UTF-32LE";
  if (bytes.starts_with(std::string_view("\0\0\xFE\xFF", 4))) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  // Without a mark: digits and Latin letters leave every other byte zero.
  const std::size_t sample = std::min<std::size_t>(bytes.size(), 512);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < sample; ++i) zeros[i % 2] += bytes[i] == '\0' ? 1 : 0;
  if (zeros[1] > sample / 4 && zeros[0] <= sample / 32) return "UTF-16LE";
  if (zeros[0] > sample / 4 && zeros[1] <= sample / 32) return "UTF-16BE";
  return nullptr;
}

void unify_line_ends(std::string& text) {
  std::size_t kept = text.find('\r');
  if (kept == std::string::npos) return;
  for (std::size_t i = kept; i < text.size(); ++i) {
    if (text[i] != '\r') {
      text[kept++] = text[i];
    } else if (text[i + 1] != '\n') {
      text[kept++] = '\n';
    }
  }
  text.resize(kept);
}

std::optional<std::string> try_decode(std::string bytes) {
  const char* encoding = wide_encoding(bytes);
  if (encoding == nullptr && bytes.starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);
  if (encoding == nullptr && !is_utf8(bytes)) encoding = "WINDOWS-1252";
  std::optional<std::string> text = encoding == nullptr ? std::nullopt : convert_to_utf8(bytes, encoding);
  if (encoding == nullptr) {
    text = std::move(bytes);
  } else if (!text && wide_encoding(bytes) == nullptr) {
    // Other code pages use the five bytes that Windows-1252 leaves out; only their titles come out wrong.
    text = convert_to_utf8(bytes, "ISO-8859-1");
  }
  if (!text || text->find('\0') != std::string::npos) return std::nullopt;
  while (text->starts_with("\xEF\xBB\xBF")) text->erase(0, 3);
  if (text->ends_with('\x1A')) text->pop_back();  // the end-of-file mark of DOS
  unify_line_ends(*text);
  return text;
}

}  // namespace

bool is_utf8(std::string_view text) {
  const bool ascii = std::all_of(text.begin(), text.end(), [](char byte) { return (byte & 0x80) == 0; });
  return ascii || convert_to_utf8(text, "UTF-8").has_value();
}

std::string decode_text(std::string bytes, const std::string& name) {
  std::optional<std::string> text = try_decode(std::move(bytes));
  if (!text)
    throw InputError(name + ": this is not text, or it is damaged; logs are text, .mat or .npz files");
  return std::move(*text);
}

std::string decode_head(std::string bytes) {
  const bool cut = bytes.size() >= head_bytes;
  // A cut inside a letter would make the whole head look like another encoding.
  while (cut && !bytes.empty() && wide_encoding(bytes) == nullptr && (bytes.back() & 0x80) != 0)
    bytes.pop_back();
  std::string text = try_decode(std::move(bytes)).value_or("");
  if (const std::size_t end = text.rfind('\n'); cut && end != std::string::npos) text.resize(end + 1);
  return text;
}

}  // namespace slamscope

#include "core/io/arrays/npz_file.h"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <memory>

#include <zip.h>

#include "core/io/limits.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

template <typename Number>
double npy_element(const char* bytes, bool swap) {
  std::array<char, sizeof(Number)> raw{};
  std::memcpy(raw.data(), bytes, raw.size());
  if (swap) std::reverse(raw.begin(), raw.end());
  return static_cast<double>(std::bit_cast<Number>(raw));
}

double npy_half(const char* bytes, bool swap) {
  const auto bits = static_cast<unsigned>(npy_element<std::uint16_t>(bytes, swap));
  const int exponent = static_cast<int>(bits >> 10U & 31U);
  const double fraction = bits & 1023U;
  const double size = exponent == 0   ? std::ldexp(fraction, -24)
                      : exponent < 31 ? std::ldexp(1024 + fraction, exponent - 25)
                      : fraction == 0 ? HUGE_VAL
                                      : std::nan("");
  return bits >> 15U != 0 ? -size : size;
}

using NpyElement = double (*)(const char*, bool);

NpyElement npy_element_for(std::string_view type) {
  if (type == "f8") return npy_element<double>;
  if (type == "f4") return npy_element<float>;
  if (type == "f2") return npy_half;
  if (type == "i8") return npy_element<std::int64_t>;
  if (type == "i4") return npy_element<std::int32_t>;
  if (type == "i2") return npy_element<std::int16_t>;
  if (type == "i1") return npy_element<std::int8_t>;
  if (type == "u8") return npy_element<std::uint64_t>;
  if (type == "u4") return npy_element<std::uint32_t>;
  if (type == "u2") return npy_element<std::uint16_t>;
  if (type == "u1" || type == "b1") return npy_element<std::uint8_t>;
  return nullptr;
}

/// What follows a key in the header, which is a Python dictionary written out.
std::string_view npy_field(std::string_view header, std::string_view key) {
  // The fields of a structured type may have the names of the keys.
  const std::size_t colon = header.find(':', key == "descr" ? header.find(key) : header.rfind(key));
  return colon == std::string_view::npos ? std::string_view() : trim(header.substr(colon + 1));
}

[[noreturn]] void refuse_npy(const std::string& name, const std::string& cause) {
  throw InputError(name + ": the file is damaged or truncated (" + cause + ")");
}

std::vector<std::size_t> npy_shape(std::string_view field, const std::string& name) {
  if (!field.starts_with('(')) refuse_npy(name, "no shape");
  std::vector<std::size_t> shape;
  for (const std::string_view word : split(field.substr(1, field.find(')') - 1), ",")) {
    std::uint32_t size = 0;
    if (std::from_chars(word.data(), word.data() + word.size(), size).ec != std::errc())
      refuse_npy(name, "bad shape");
    shape.push_back(size);
  }
  if (shape.size() > 2) std::erase(shape, 1);
  return shape;
}

std::string unzip_entry(zip_t* archive, zip_uint64_t index, std::size_t size, const std::string& name) {
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> entry(zip_fopen_index(archive, index, 0),
                                                                zip_fclose);
  if (!entry) refuse_npy(name, zip_strerror(archive));
  // The stated size is not trusted with an allocation, and reading to the end checks the CRC.
  std::string bytes;
  std::array<char, 1U << 16U> buffer{};
  while (const zip_int64_t count = zip_fread(entry.get(), buffer.data(), buffer.size())) {
    if (count < 0) refuse_npy(name, zip_file_strerror(entry.get()));
    bytes.append(buffer.data(), count);
    if (bytes.size() > size) refuse_npy(name, "longer than it says");
  }
  return bytes;
}

struct NpyParts {
  std::string_view type;  ///< such as '<f8', or a list of fields
  std::vector<std::size_t> shape;
  bool by_column = false;
  std::string_view data;
};

NpyParts npy_parts(std::string_view bytes, const std::string& name) {
  if (bytes.size() < 12 || !bytes.starts_with("\x93NUMPY")) refuse_npy(name, "not a NumPy array");
  const std::size_t start = bytes[6] == 1 ? 10 : 12;
  const auto length = static_cast<std::size_t>(
      npy_element_for(start == 10 ? "u2" : "u4")(&bytes[8], std::endian::native == std::endian::big));
  if (length > bytes.size() - start) refuse_npy(name, "a short header");
  const std::string_view header = bytes.substr(start, length);
  const std::string_view type = npy_field(header, "descr");
  if (type.size() < 5) refuse_npy(name, "no type");
  return {type, npy_shape(npy_field(header, "shape"), name),
          npy_field(header, "fortran_order").starts_with("True"), bytes.substr(start + length)};
}

/// `type` is as in "<f8". The numbers begin at `offset`, and lie `stride` bytes apart.
std::optional<Array> npy_numbers(const NpyParts& parts, std::string_view type, std::size_t offset,
                                 std::size_t stride, const std::string& name) {
  const NpyElement element = type.size() == 3 ? npy_element_for(type.substr(1)) : nullptr;
  const std::vector<std::size_t>& shape = parts.shape;
  if (element == nullptr || shape.size() > 2) return std::nullopt;
  Array array{shape.empty() ? 1 : shape[0], shape.size() < 2 ? 1 : shape[1]};
  const std::size_t count = array.rows * array.columns;
  if (count > parts.data.size() / stride) refuse_npy(name, "fewer numbers than its shape says");
  limits::check_bytes(count * sizeof(double), limits::unpacked_bytes, name, "the unpacked data");
  const bool swap = type[0] == (std::endian::native == std::endian::big ? '<' : '>');
  array.values.resize(count);
  for (std::size_t i = 0; i < count; ++i) {
    array.values[parts.by_column ? i : i % array.columns * array.rows + i / array.columns] =
        element(&parts.data[offset + i * stride], swap);
  }
  return array;
}

struct NpyField {
  std::string_view name;
  std::string_view type;
  std::size_t offset = 0;
};

/// Of a list such as [('t', '<f8'), ('id', '<i4')]. Empty if a field is nested, an array or an object.
std::vector<NpyField> npy_fields(std::string_view list, std::size_t& stride) {
  std::vector<NpyField> fields;
  list = list.substr(1, list.find(']') - 1);
  for (const std::string_view entry : split(list, ")")) {
    const std::vector<std::string_view> words = split(entry, "(,'");
    std::uint16_t size = 0;
    if (words.empty() || words.size() > 2 || words.back().size() < 3 ||
        std::from_chars(&words.back()[2], words.back().data() + words.back().size(), size).ec != std::errc())
      return {};
    if (words.size() == 2) fields.push_back({words[0], words[1], stride});  // else it is padding
    stride += std::size_t{size} * (words.back()[1] == 'U' ? 4 : 1);
  }
  return fields;
}

}  // namespace

std::optional<Array> parse_npy(std::string_view bytes, const std::string& name) {
  const NpyParts parts = npy_parts(bytes, name);
  if (parts.type[4] != parts.type[0]) return std::nullopt;
  return npy_numbers(parts, parts.type.substr(1, 3), 0, std::max(1, parts.type[3] - '0'), name);
}

void add_npy(std::string_view bytes, const std::string& variable, const std::string& name, Arrays& arrays) {
  const NpyParts parts = npy_parts(bytes, name);
  const auto add = [&](const std::string& full_name, std::optional<Array> array) {
    if (array) {
      arrays.variables[full_name] = std::move(*array);
    } else {
      arrays.unreadable[full_name] = parts.shape.size() > 2
                                         ? "it has more than two dimensions"
                                         : "it holds text, complex numbers or pickled objects";
    }
  };
  std::size_t stride = 0;
  const std::vector<NpyField> fields =
      parts.type[0] == '[' ? npy_fields(parts.type, stride) : std::vector<NpyField>();
  if (fields.empty()) return add(variable, parse_npy(bytes, name));
  for (const NpyField& field : fields)
    add(variable + (variable.empty() ? "" : ".") + std::string(field.name),
        npy_numbers(parts, field.type, field.offset, stride, name));
}

Arrays parse_npz(std::string_view bytes, const std::string& name, const Progress& progress) {
  zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  const std::unique_ptr<zip_t, void (*)(zip_t*)> archive(zip_open_from_source(source, ZIP_RDONLY, nullptr),
                                                         zip_discard);
  if (!archive) {
    zip_source_free(source);
    refuse_npy(name, "not a whole zip archive");
  }
  Arrays arrays{name, {}};
  std::size_t unpacked = 0;
  const zip_int64_t count = zip_get_num_entries(archive.get(), 0);
  for (zip_int64_t i = 0; i < count; ++i) {
    progress.report(static_cast<double>(i) / static_cast<double>(count));
    zip_stat_t entry{};
    if (zip_stat_index(archive.get(), i, 0, &entry) != 0) refuse_npy(name, zip_strerror(archive.get()));
    const std::string_view member = entry.name;
    if (!member.ends_with(".npy")) continue;
    limits::check_bytes(std::max<std::size_t>(entry.size, unpacked + entry.size), limits::unpacked_bytes,
                        name, "the unpacked data");
    const std::string label = name + ", " + in_quotes(member);
    Arrays read;
    add_npy(unzip_entry(archive.get(), i, entry.size, label),
            std::string(member.substr(0, member.size() - 4)), label, read);
    std::size_t numbers = 0;
    for (const auto& variable : read.variables) numbers += variable.second.values.size();
    unpacked += std::max<std::size_t>(entry.size, numbers * sizeof(double));
    arrays.variables.merge(read.variables);
    arrays.unreadable.merge(read.unreadable);
  }
  if (arrays.variables.empty()) {
    throw InputError(
        name + ": this zip archive holds no NumPy arrays of numbers; save them without pickled objects");
  }
  return arrays;
}

}  // namespace slamscope

#include "core/io/arrays/npz_file.h"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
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

using NpyElement = double (*)(const char*, bool);

NpyElement npy_element_for(std::string_view type) {
  if (type == "f8") return npy_element<double>;
  if (type == "f4") return npy_element<float>;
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
  const std::size_t colon = header.find(':', header.find(key));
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

}  // namespace

std::optional<Array> parse_npy(std::string_view bytes, const std::string& name) {
  if (bytes.size() < 12 || !bytes.starts_with("\x93NUMPY")) refuse_npy(name, "not a NumPy array");
  const bool big_machine = std::endian::native == std::endian::big;
  const std::size_t start = bytes[6] == 1 ? 10 : 12;
  const auto length =
      static_cast<std::size_t>(npy_element_for(start == 10 ? "u2" : "u4")(&bytes[8], big_machine));
  if (length > bytes.size() - start) refuse_npy(name, "a short header");
  const std::string_view header = bytes.substr(start, length);
  const std::string_view data = bytes.substr(start + length);

  const std::string_view type = npy_field(header, "descr");  // such as '<f8'
  if (type.size() < 5) refuse_npy(name, "no type");
  const NpyElement element = type[4] == type[0] ? npy_element_for(type.substr(2, 2)) : nullptr;
  const std::vector<std::size_t> shape = npy_shape(npy_field(header, "shape"), name);
  if (element == nullptr || shape.size() > 2) return std::nullopt;

  Array array{shape.empty() ? 1 : shape[0], shape.size() < 2 ? 1 : shape[1]};
  const std::size_t count = array.rows * array.columns;
  const std::size_t width = type[3] - '0';
  if (count > data.size() / width) refuse_npy(name, "fewer numbers than its shape says");
  limits::check_bytes(count * sizeof(double), limits::unpacked_bytes, name, "the unpacked data");
  const bool swap = type[1] == (big_machine ? '<' : '>');
  const bool by_column = npy_field(header, "fortran_order").starts_with("True");
  array.values.resize(count);
  for (std::size_t i = 0; i < count; ++i) {
    array.values[by_column ? i : i % array.columns * array.rows + i / array.columns] =
        element(&data[i * width], swap);
  }
  return array;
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
    std::optional<Array> array = parse_npy(unzip_entry(archive.get(), i, entry.size, label), label);
    unpacked += std::max<std::size_t>(entry.size, array ? array->values.size() * sizeof(double) : 0);
    if (array) arrays.variables[std::string(member.substr(0, member.size() - 4))] = std::move(*array);
  }
  if (arrays.variables.empty()) {
    throw InputError(name +
                     ": this zip archive holds no NumPy arrays of numbers. Unpack a zipped log, save a "
                     "spreadsheet as CSV, and save arrays without pickled objects");
  }
  return arrays;
}

}  // namespace slamscope

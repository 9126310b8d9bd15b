#include "core/io/arrays/packed_arrays.h"

#include <algorithm>
#include <cstdint>

#include "core/platform/input_error.h"

namespace slamscope {
namespace {

constexpr std::size_t unreadable_mark = 0xFFFFFFFF;  // in place of a number of cells

void pack_size(std::string& bytes, std::size_t size) {
  const auto narrow = static_cast<std::uint32_t>(size);
  bytes.append(reinterpret_cast<const char*>(&narrow), sizeof narrow);
}

void pack_matrix(std::string& bytes, const Array& array) {
  pack_size(bytes, array.rows);
  pack_size(bytes, array.columns);
  bytes.append(reinterpret_cast<const char*>(array.values.data()), array.values.size() * sizeof(double));
}

struct Unpacker {
  std::string_view bytes;
  const std::string& name;

  std::string_view take(std::size_t count, std::size_t width = 1) {
    if (count > bytes.size() / width) throw InputError(name + ": the file is damaged");
    const std::string_view taken = bytes.substr(0, count * width);
    bytes.remove_prefix(taken.size());
    return taken;
  }

  std::size_t size() {
    std::uint32_t size = 0;
    take(sizeof size).copy(reinterpret_cast<char*>(&size), sizeof size);
    return size;
  }

  Array matrix() {
    Array array{size(), size()};
    const std::string_view data = take(array.rows * array.columns, sizeof(double));
    array.values.resize(array.rows * array.columns);
    std::copy(data.begin(), data.end(), reinterpret_cast<char*>(array.values.data()));
    return array;
  }
};

}  // namespace

std::string pack_arrays(const Arrays& arrays) {
  std::string bytes;
  for (const auto& [name, array] : arrays.variables) {
    pack_size(bytes, name.size());
    bytes += name;
    pack_size(bytes, array.cells.size());
    if (array.cells.empty()) pack_matrix(bytes, array);
    for (const Array& cell : array.cells) pack_matrix(bytes, cell);
  }
  for (const auto& [name, reason] : arrays.unreadable) {
    pack_size(bytes, name.size());
    bytes += name;
    pack_size(bytes, unreadable_mark);
    pack_size(bytes, reason.size());
    bytes += reason;
  }
  return bytes;
}

Arrays unpack_arrays(std::string_view bytes, const std::string& name) {
  Arrays arrays{name, {}};
  Unpacker unpacker{bytes, name};
  while (!unpacker.bytes.empty()) {
    const std::string variable(unpacker.take(unpacker.size()));
    const std::size_t cells = unpacker.size();
    if (cells == unreadable_mark) {
      arrays.unreadable[variable] = unpacker.take(unpacker.size());
      continue;
    }
    Array& array = arrays.variables[variable];
    array = cells == 0 ? unpacker.matrix() : Array{cells, 1};
    while (array.cells.size() < cells) array.cells.push_back(unpacker.matrix());
  }
  return arrays;
}

}  // namespace slamscope

#include "core/io/arrays/mat_file.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <optional>

#include <matio.h>
#include <unistd.h>
#include <zlib.h>

#include "core/io/arrays/packed_arrays.h"
#include "core/io/files/archives.h"
#include "core/io/files/input_file.h"
#include "core/io/limits.h"
#include "core/platform/atomic_file.h"
#include "core/platform/child_process.h"

namespace slamscope {
namespace {

constexpr std::size_t mat_header_bytes = 128;

[[noreturn]] void refuse_mat(const std::string& name) {
  throw InputError(name + ": the MAT file is damaged or truncated");
}

/// Inflates without keeping anything, to learn the size and test the checksum. Stops once past `most`.
std::optional<std::size_t> inflated_size(std::string_view packed, std::size_t most) {
  z_stream stream{};
  stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(packed.data()));
  stream.avail_in = packed.size();
  std::array<Bytef, 1U << 16U> buffer{};
  int status = inflateInit(&stream);
  while (status == Z_OK && stream.total_out <= most) {
    stream.next_out = buffer.data();
    stream.avail_out = buffer.size();
    status = inflate(&stream, Z_NO_FLUSH);
  }
  const std::size_t size = stream.total_out;
  inflateEnd(&stream);
  return status == Z_OK || status == Z_STREAM_END ? std::optional(size) : std::nullopt;
}

/// matio fills what a truncated or corrupt version 5 file lacks with zeros, so its elements are checked
/// first.
struct MatElementCheck {
  const std::string& name;
  const Progress& progress;
  bool little_endian = true;
  std::size_t unpacked = 0;

  [[nodiscard]] std::uint32_t word(std::string_view bytes) const {
    std::uint32_t value = 0;
    for (int i = 0; i < 4; ++i)
      value = value << 8U | static_cast<unsigned char>(bytes[little_endian ? 3 - i : i]);
    return value;
  }

  /// Each element is a type, a size and that many bytes. Those inside a matrix are padded to eight.
  void check(std::string_view bytes, int depth) {
    constexpr int deepest_read = 2;  // the parts of a matrix in a cell array
    while (!bytes.empty()) {
      if (depth == 0) progress.report(0);
      if (bytes.size() < 8) refuse_mat(name);
      const std::uint32_t type = word(bytes);
      const std::size_t size =
          type >> 16U != 0 ? 0 : word(bytes.substr(4));  // a tiny one lies within its tag
      if (size > bytes.size() - 8) refuse_mat(name);
      if (type == MAT_T_MATRIX && depth < deepest_read) check(bytes.substr(8, size), depth + 1);
      if (type == MAT_T_COMPRESSED) {
        const auto inflated = inflated_size(bytes.substr(8, size), limits::unpacked_bytes - unpacked);
        if (!inflated) refuse_mat(name);
        limits::check_bytes(unpacked += *inflated, limits::unpacked_bytes, name, "the unpacked data");
      }
      bytes.remove_prefix(std::min(bytes.size(), 8 + (depth == 0 ? size : (size + 7) / 8 * 8)));
    }
  }
};

/// Version 4 has no header of its own; each variable begins with its type, rows, columns, whether it is
/// complex, and the length of its name. Returns the bytes of the first variable, or 0 if this is none.
std::size_t mat4_variable_bytes(std::string_view bytes) {
  constexpr std::size_t heading = 20;
  if (bytes.size() < heading + 2) return 0;
  const bool little_endian = bytes[heading - 4] != 0;
  const auto word = [&](std::size_t index) {
    std::size_t value = 0;
    for (std::size_t i = 0; i < 4; ++i)
      value = value << 8U | static_cast<unsigned char>(bytes[4 * index + (little_endian ? 3 - i : i)]);
    return value;
  };
  const std::size_t type = word(0) - (little_endian ? 0 : 1000);
  const std::size_t name_end = heading + word(4);
  if (type > 52 || type % 10 > 2 || word(3) > 1 || word(4) < 2 || word(4) > 64 ||
      bytes.find('\0', heading) != name_end - 1 || word(1) * word(2) > limits::unpacked_bytes)
    return 0;
  constexpr std::array<std::size_t, 6> number_bytes = {8, 4, 4, 2, 2, 1};
  return name_end + word(1) * word(2) * (1 + word(3)) * number_bytes[type / 10];
}

void check_mat_elements(std::string_view bytes, const std::string& name, const Progress& progress) {
  if (mat4_variable_bytes(bytes) > 0) {
    for (std::size_t size = 0; !bytes.empty(); bytes.remove_prefix(size)) {
      size = mat4_variable_bytes(bytes);
      if (size == 0 || size > bytes.size()) refuse_mat(name);
    }
    return;
  }
  if (bytes.size() <= mat_header_bytes) refuse_mat(name);
  const bool little_endian = bytes[126] == 'I';
  if (bytes[little_endian ? 125 : 124] != 1) return;  // version 7.3: HDF5 checks its own length
  MatElementCheck{name, progress, little_endian}.check(bytes.substr(mat_header_bytes), 0);
}

template <typename Number>
std::vector<double> widen(const matvar_t& variable) {
  const auto* const data = static_cast<const Number*>(variable.data);
  return std::vector<double>(data, data + (data == nullptr ? 0 : variable.nbytes / sizeof(Number)));
}

std::optional<std::vector<double>> numbers_of(const matvar_t& variable) {
  switch (variable.class_type) {
    case MAT_C_EMPTY:
      return std::vector<double>();
    case MAT_C_DOUBLE:
      return widen<double>(variable);
    case MAT_C_SINGLE:
      return widen<float>(variable);
    case MAT_C_INT8:
      return widen<std::int8_t>(variable);
    case MAT_C_UINT8:
      return widen<std::uint8_t>(variable);
    case MAT_C_INT16:
      return widen<std::int16_t>(variable);
    case MAT_C_UINT16:
      return widen<std::uint16_t>(variable);
    case MAT_C_INT32:
      return widen<std::int32_t>(variable);
    case MAT_C_UINT32:
      return widen<std::uint32_t>(variable);
    case MAT_C_INT64:
      return widen<std::int64_t>(variable);
    case MAT_C_UINT64:
      return widen<std::uint64_t>(variable);
    default:
      return std::nullopt;
  }
}

std::optional<Array> dense_from_sparse(const matvar_t& variable) {
  const auto* const sparse = static_cast<const mat_sparse_t*>(variable.data);
  if (sparse == nullptr || variable.data_type != MAT_T_DOUBLE || sparse->njc != variable.dims[1] + 1)
    return std::nullopt;
  Array array{variable.dims[0], variable.dims[1], std::vector<double>(variable.dims[0] * variable.dims[1])};
  for (std::size_t column = 0; column < array.columns; ++column) {
    for (std::size_t i = sparse->jc[column]; i < sparse->jc[column + 1]; ++i) {
      if (i >= sparse->nir || i >= sparse->ndata || sparse->ir[i] >= array.rows) return std::nullopt;
      array.values[column * array.rows + sparse->ir[i]] = static_cast<const double*>(sparse->data)[i];
    }
  }
  return array;
}

std::optional<Array> matrix_of(const matvar_t* variable) {
  if (variable == nullptr || variable->rank == 0) return Array{};
  if (variable->rank != 2 || variable->isComplex != 0) return std::nullopt;
  if (variable->class_type == MAT_C_SPARSE) return dense_from_sparse(*variable);
  auto values = numbers_of(*variable);
  if (!values || values->size() != variable->dims[0] * variable->dims[1]) return std::nullopt;
  return Array{variable->dims[0], variable->dims[1], std::move(*values)};
}

std::optional<Array> cells_of(matvar_t& variable) {
  if (variable.rank != 2 || variable.data == nullptr) return std::nullopt;
  Array array;
  for (std::size_t i = 0; i < variable.dims[0] * variable.dims[1]; ++i) {
    auto cell = matrix_of(Mat_VarGetCell(&variable, static_cast<int>(i)));
    if (!cell) return std::nullopt;
    array.cells.push_back(std::move(*cell));
  }
  return array;
}

bool is_too_large(const matvar_t& variable, std::size_t& total) {
  double bytes = sizeof(double);
  for (int i = 0; i < variable.rank; ++i) bytes *= static_cast<double>(variable.dims[i]);
  return bytes > limits::unpacked_bytes ||
         (total += static_cast<std::size_t>(bytes)) > limits::unpacked_bytes;
}

constexpr std::string_view too_large_reply = "!";

const char* why_unreadable(const matvar_t& variable) {
  if (variable.class_type == MAT_C_CHAR) return "it holds text";
  if (variable.isComplex != 0) return "its numbers are complex";
  if (variable.rank > 2) return "it has more than two dimensions";
  return variable.class_type == MAT_C_CELL ? "its cells are not all matrices of numbers"
                                           : "it is not a matrix of numbers";
}

void add_variable(const std::string& name, matvar_t& variable, Arrays& arrays, int depth);

/// A field of an array of structs becomes cells; or, if each is a row of one length, a matrix of those rows.
void add_fields(const std::string& name, matvar_t& variable, Arrays& arrays, int depth) {
  std::size_t count = 1;
  for (int i = 0; i < variable.rank; ++i) count *= variable.dims[i];
  char* const* const names = Mat_VarGetStructFieldnames(&variable);
  for (unsigned field = 0; names != nullptr && field < Mat_VarGetNumberOfFields(&variable); ++field) {
    const std::string full_name = name + "." + names[field];
    if (matvar_t* const only = count == 1 ? Mat_VarGetStructFieldByIndex(&variable, field, 0) : nullptr) {
      add_variable(full_name, *only, arrays, depth + 1);
      continue;
    }
    Array list;
    for (std::size_t i = 0; i < count; ++i) {
      if (auto cell = matrix_of(Mat_VarGetStructFieldByIndex(&variable, field, i)))
        list.cells.push_back(std::move(*cell));
    }
    if (count == 0 || list.cells.size() < count) {
      arrays.unreadable[full_name] = "it is not a matrix of numbers in each struct";
      continue;
    }
    Array stacked{list.cells[0].columns, count};
    for (const Array& cell : list.cells) {
      if (cell.rows == 1 && cell.columns == stacked.rows)
        stacked.values.insert(stacked.values.end(), cell.values.begin(), cell.values.end());
    }
    arrays.variables[full_name] = !stacked.values.empty() && stacked.values.size() == stacked.rows * count
                                      ? transposed(stacked)
                                      : std::move(list);
  }
}

void add_variable(const std::string& name, matvar_t& variable, Arrays& arrays, int depth) {
  constexpr int deepest = 4;
  if (variable.class_type == MAT_C_STRUCT && depth < deepest)
    return add_fields(name, variable, arrays, depth);
  if (auto array = variable.class_type == MAT_C_CELL ? cells_of(variable) : matrix_of(&variable)) {
    arrays.variables[name] = std::move(*array);
  } else {
    arrays.unreadable[name] = why_unreadable(variable);
  }
}

/// Runs in the child, which therefore has nothing to close.
std::string load_with_matio(const std::filesystem::path& path) {
  mat_t* const file = Mat_Open(path.c_str(), MAT_ACC_RDONLY);
  if (file == nullptr) ::_exit(1);
  Arrays arrays;
  std::size_t total = 0;
  while (matvar_t* const variable = Mat_VarReadNextInfo(file)) {
    // matio misses the class in a file that h5py wrote, and HDF5 turns any number into a double.
    if (variable->class_type == MAT_C_EMPTY && Mat_GetVersion(file) == MAT_FT_MAT73 && variable->rank == 2 &&
        variable->dims[0] * variable->dims[1] > 0) {
      variable->class_type = MAT_C_DOUBLE;
      variable->data_type = MAT_T_DOUBLE;
    }
    const matio_classes kind = variable->class_type;
    const bool holds_numbers =
        kind == MAT_C_CELL || kind == MAT_C_STRUCT || (kind >= MAT_C_SPARSE && kind <= MAT_C_UINT64);
    if (variable->name != nullptr && *variable->name != '\0' && holds_numbers) {
      if (is_too_large(*variable, total)) return std::string(too_large_reply);
      if (Mat_VarReadDataAll(file, variable) != 0) ::_exit(1);
      add_variable(variable->name, *variable, arrays, 0);
    } else if (variable->name != nullptr && *variable->name != '\0') {
      arrays.unreadable[variable->name] = why_unreadable(*variable);
    }
    Mat_VarFree(variable);
  }
  return pack_arrays(arrays);
}

}  // namespace

bool is_mat_file(std::string_view head) {
  if (mat4_variable_bytes(head) > 0) return true;
  if (head.size() < mat_header_bytes) return head.starts_with("MATLAB ") && head.find("MAT-file") == 11;
  const std::string_view mark = head.substr(124, 4);  // the version, and "MI" in the writer's byte order
  return (mark[0] == 0 && mark[1] <= 2 && mark.ends_with("IM")) || (mark[1] == 0 && mark.ends_with("MI"));
}

Arrays read_mat(const std::filesystem::path& path, std::string_view bytes, const Progress& progress) {
  const std::string name = name_of(path);
  check_mat_elements(bytes, name, progress);
  // Deflate packs at most about 1,000 to 1, so a small file has no honest need of much memory or time.
  const ChildBudget budget{std::min(4 * limits::unpacked_bytes, 256 * limits::megabyte + 4000 * bytes.size()),
                           static_cast<unsigned>(5 + bytes.size() / limits::megabyte)};
  // matio reads only files, so one that came packed is written out for it.
  std::optional<TemporaryFolder> scratch;
  std::error_code unknown;
  if (std::filesystem::file_size(path, unknown) != bytes.size())
    write_atomically(scratch.emplace().path() / "unpacked.mat", bytes);
  const auto reply = run_in_child(
      [&] { return load_with_matio(scratch ? scratch->path() / "unpacked.mat" : path); }, budget, progress);
  if (!reply) refuse_mat(name);
  limits::check_bytes(*reply == too_large_reply ? SIZE_MAX : reply->size(), limits::unpacked_bytes, name,
                      "the unpacked data");
  if (reply->empty())
    throw InputError(name + ": the MAT file is damaged or truncated, or holds no matrix of numbers");
  return unpack_arrays(*reply, name);
}

}  // namespace slamscope

#include "core/io/export/array_writer.h"

#include <array>
#include <fstream>
#include <list>
#include <sstream>

#include <matio.h>
#include <zip.h>

#include "core/parameters/text.h"
#include "core/platform/input_error.h"
#include "core/platform/temporary_files.h"

namespace slamscope {
namespace {

std::string as_npy(const NamedArray& array) {
  constexpr std::size_t header_bytes = 118;  // the numbers then start at 128, aligned as NumPy does it
  std::string header = "{'descr': '<f8', 'fortran_order': False, 'shape': (" + std::to_string(array.rows()) +
                       "," + (array.columns.empty() ? "" : std::to_string(array.width())) + ")}";
  header.resize(header_bytes - 1, ' ');
  return std::string("\x93NUMPY\x01\x00", 8) + static_cast<char>(header_bytes) + '\0' + header + '\n' +
         std::string(reinterpret_cast<const char*>(array.values.data()),
                     array.values.size() * sizeof(double));
}

/// Both libraries write to a path. `write` returns whether it succeeded.
template <typename Write>
std::string bytes_written_by(const Write& write) {
  const TemporaryFolder folder;
  const std::filesystem::path path = folder.path() / "arrays";
  std::ostringstream bytes;
  if (!write(path.c_str()) || !(bytes << std::ifstream(path, std::ios::binary).rdbuf()))
    throw InputError("cannot write to " + folder.path().string());
  return std::move(bytes).str();
}

}  // namespace

std::string as_npz(std::span<const NamedArray> arrays) {
  return bytes_written_by([&](const char* path) {
    zip_t* const archive = zip_open(path, ZIP_CREATE, nullptr);
    if (archive == nullptr) return false;
    std::list<std::string> members;  // read when the archive is closed
    bool is_whole = true;
    for (const NamedArray& array : arrays) {
      const std::string& bytes = members.emplace_back(as_npy(array));
      zip_source_t* const source = zip_source_buffer(archive, bytes.data(), bytes.size(), 0);
      if (source != nullptr && zip_file_add(archive, (array.name + ".npy").c_str(), source, 0) >= 0) continue;
      zip_source_free(source);
      is_whole = false;
    }
    if (is_whole && zip_close(archive) == 0) return true;
    zip_discard(archive);
    return false;
  });
}

std::string as_mat(std::span<const NamedArray> arrays) {
  return bytes_written_by([&](const char* path) {
    mat_t* const file = Mat_CreateVer(path, "MATLAB 5.0 MAT-file, written by Slamscope", MAT_FT_MAT5);
    if (file == nullptr) return false;
    bool is_whole = true;
    for (const NamedArray& array : arrays) {
      std::array<std::size_t, 2> shape = {array.rows(), array.width()};
      std::vector<double> by_columns(array.values.size());
      for (std::size_t i = 0; i < by_columns.size(); ++i)
        by_columns[i % shape[1] * shape[0] + i / shape[1]] = array.values[i];
      matvar_t* const variable = Mat_VarCreate(array.name.c_str(), MAT_C_DOUBLE, MAT_T_DOUBLE, 2,
                                               shape.data(), by_columns.data(), 0);
      is_whole &= variable != nullptr && Mat_VarWrite(file, variable, MAT_COMPRESSION_NONE) == 0;
      Mat_VarFree(variable);
    }
    return Mat_Close(file) == 0 && is_whole;
  });
}

std::string as_csv(const NamedArray& matrix) {
  std::string text = join(matrix.columns, ",") + '\n';
  for (std::size_t i = 0; i < matrix.values.size(); ++i)
    text += format_number(matrix.values[i]) + ((i + 1) % matrix.width() == 0 ? '\n' : ',');
  return text;
}

}  // namespace slamscope

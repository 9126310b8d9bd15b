#include "core/io/datasets/freiburg.h"

#include "core/io/datasets/keywords.h"
#include "core/io/recipes/recipe_log.h"
#include "core/io/text/numbers.h"

namespace slamscope {

bool is_freiburg(const Table& table) {
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const KeywordRow keyword = keyword_row(table, row);
    if ((keyword.word == "odometry" || keyword.word == "sensor") && keyword.values == 3 &&
        is_datum(table.cell(row, keyword.first)))
      return true;
  }
  return false;
}

Log read_freiburg(const Table& table, const LogFiles& files) {
  recipes::FileCache cache(files.ledger());
  cache.put(table.path(), table);
  const auto world = files.find("world");
  return recipes::read_by_builtin("freiburg", table.path(), cache,
                                  world == table.path() ? std::nullopt : world);
}

}  // namespace slamscope

#include "widgets/plots/landmark_table.h"

#include <QClipboard>
#include <QGuiApplication>
#include <QHeaderView>
#include <QKeyEvent>
#include <QScopedValueRollback>
#include <algorithm>
#include <cmath>
#include <map>

#include "core/io/text/text_cells.h"
#include "widgets/common/qt_text.h"
#include "widgets/theme/theme.h"

namespace slamscope {

class LandmarkTable::Model : public QAbstractTableModel {
 public:
  struct Column {
    QString title;
    int decimals = 0;
    bool operator==(const Column&) const = default;
  };
  using Row = std::vector<double>;  ///< the id first

  using QAbstractTableModel::QAbstractTableModel;

  std::shared_ptr<const LandmarkNames> names;

  /// Keeps the scroll position while the columns stay the same.
  void replace(std::vector<Column> columns, std::vector<Row> rows) {
    if (columns != columns_) {
      beginResetModel();
      columns_ = std::move(columns);
      rows_.clear();
      endResetModel();
    }
    const int before = rowCount({});
    const int after = static_cast<int>(rows.size());
    if (after > before) beginInsertRows({}, before, after - 1);
    if (after < before) beginRemoveRows({}, after, before - 1);
    rows_ = std::move(rows);
    if (after > before) endInsertRows();
    if (after < before) endRemoveRows();
    sort(sort_column_, order_);
  }

  void sort(int column, Qt::SortOrder order) override {
    sort_column_ = column >= 0 && column < columnCount({}) ? column : 0;
    order_ = order;
    const auto key = [&](const Row& row) {
      const double value = row[sort_column_];
      return std::isnan(value) ? HUGE_VAL : order == Qt::AscendingOrder ? value : -value;
    };
    std::stable_sort(rows_.begin(), rows_.end(), [&](const Row& a, const Row& b) { return key(a) < key(b); });
    if (!rows_.empty()) emit dataChanged(index(0, 0), index(rowCount({}) - 1, columnCount({}) - 1));
  }

  [[nodiscard]] int id_at(int row) const { return static_cast<int>(rows_[row][0]); }
  [[nodiscard]] int rowCount(const QModelIndex& /*parent*/) const override {
    return static_cast<int>(rows_.size());
  }
  [[nodiscard]] int columnCount(const QModelIndex& /*parent*/) const override {
    return static_cast<int>(columns_.size());
  }

  [[nodiscard]] QVariant data(const QModelIndex& cell, int role) const override {
    if (role == Qt::TextAlignmentRole) return QVariant::fromValue(Qt::AlignRight | Qt::AlignVCenter);
    const double value = rows_[cell.row()][cell.column()];
    if (role != Qt::DisplayRole || std::isnan(value)) return {};
    if (cell.column() == 0 && names) return to_qt(names->of(id_at(cell.row())));
    const int decimals = columns_[cell.column()].decimals;
    return QString::number(std::abs(value) < 0.5 * std::pow(10.0, -decimals) ? 0.0 : value, 'f',
                           decimals);  // never "-0.00"
  }

  [[nodiscard]] QVariant headerData(int section, Qt::Orientation orientation, int role) const override {
    return role == Qt::DisplayRole && orientation == Qt::Horizontal ? columns_[section].title : QVariant();
  }

  [[nodiscard]] QString as_text() const {
    QString text;
    for (int row = -1; row < rowCount({}); ++row) {
      for (int column = 0; column < columnCount({}); ++column) {
        const QString cell =
            row < 0 ? columns_[column].title : data(index(row, column), Qt::DisplayRole).toString();
        text += column == 0 ? to_qt(guarded_text(cell.simplified().toStdString())) : cell;
        text += column + 1 < columnCount({}) ? '\t' : '\n';
      }
    }
    return text;
  }

 private:
  std::vector<Column> columns_;
  std::vector<Row> rows_;
  int sort_column_ = 0;
  Qt::SortOrder order_ = Qt::AscendingOrder;
};

LandmarkTable::LandmarkTable(QWidget* parent) : QTableView(parent), model_(new Model(this)) {
  setObjectName("landmark_table");
  setAccessibleName("Landmarks");
  setToolTip("The map at this frame. Click a heading to sort; Ctrl+C copies the table.");
  setModel(model_);
  setSelectionBehavior(SelectRows);
  setSelectionMode(SingleSelection);
  setShowGrid(false);
  setAlternatingRowColors(true);
  setTabKeyNavigation(false);
  setFrameShape(NoFrame);
  setSortingEnabled(true);
  sortByColumn(0, Qt::AscendingOrder);
  verticalHeader()->hide();
  horizontalHeader()->setSectionResizeMode(QHeaderView::Stretch);
  horizontalHeader()->setHighlightSections(false);
  horizontalHeader()->setDefaultAlignment(Qt::AlignRight | Qt::AlignVCenter);
  connect(model_, &Model::dataChanged, this, &LandmarkTable::mark_selected_row);
  follow_theme(this, [this] {
    // In a narrow window the table scrolls, rather than cut its numbers short.
    horizontalHeader()->setMinimumSectionSize(QFontMetrics(theme().font()).horizontalAdvance("-00.00") + 12);
    verticalHeader()->setMinimumSectionSize(0);
    verticalHeader()->setDefaultSectionSize(QFontMetrics(theme().font()).height() + 3);
  });
}

void LandmarkTable::show_map(LandmarkKind kind, const Belief& belief,
                             const std::vector<LandmarkError>& errors) {
  const auto has = [&](LandmarkKind wanted) {
    return belief.landmarks.empty()
               ? kind == wanted
               : std::ranges::count(belief.landmarks, wanted, &LandmarkEstimate::kind) > 0;
  };
  const bool walls = has(LandmarkKind::wall);
  const bool tags = has(LandmarkKind::tag) || has(LandmarkKind::keyframe);
  const bool positions = tags || has(LandmarkKind::point);
  std::vector<Model::Column> columns{{"id", 0}};
  if (positions) columns.insert(columns.end(), {{"x [m]", 2}, {"y [m]", 2}});
  if (tags) columns.push_back({"φ [°]", 1});
  if (walls) columns.insert(columns.end(), {{"r [m]", 2}, {"α [°]", 2}});
  columns.insert(columns.end(), {{"σ [m]", 3}, {"seen", 0}});
  if (!errors.empty()) columns.push_back({"err [m]", 3});
  if (!errors.empty() && (walls || tags)) columns.push_back({"err [°]", 2});

  std::map<int, const LandmarkError*> error_of;
  for (const LandmarkError& error : errors) error_of[error.id] = &error;
  std::vector<Model::Row> rows;
  for (const LandmarkEstimate& landmark : belief.landmarks) {
    const Vector3& value = landmark.value;
    const bool is_wall = landmark.kind == LandmarkKind::wall;
    Model::Row row{static_cast<double>(landmark.id)};
    if (positions) row.insert(row.end(), {is_wall ? NAN : value.x(), is_wall ? NAN : value.y()});
    if (tags) row.push_back(landmark_size(*landmark.kind) == 3 ? degrees(value.z()) : NAN);
    if (walls) row.insert(row.end(), {is_wall ? value.x() : NAN, is_wall ? degrees(value.y()) : NAN});
    row.push_back(
        std::sqrt(std::max(0.0, landmark.covariance(0, 0) + (is_wall ? 0 : landmark.covariance(1, 1)))));
    row.push_back(landmark.sightings);
    if (const LandmarkError* error = error_of[landmark.id]) {
      row.insert(row.end(), {error->distance, degrees(error->angle.value_or(NAN))});
    }
    row.resize(columns.size(), NAN);
    rows.push_back(std::move(row));
  }
  const QScopedValueRollback guard(updating_, true);
  model_->names = belief.names;
  model_->replace(std::move(columns), std::move(rows));
}

void LandmarkTable::select(int id) {
  selected_ = id;
  mark_selected_row();
}

void LandmarkTable::mark_selected_row() {
  const QScopedValueRollback guard(updating_, true);
  for (int row = 0; row < model_->rowCount({}); ++row) {
    if (model_->id_at(row) != selected_) continue;
    if (currentIndex().row() != row || selectedIndexes().isEmpty()) selectRow(row);
    return;
  }
  selectionModel()->clear();
}

void LandmarkTable::currentChanged(const QModelIndex& current, const QModelIndex& previous) {
  QTableView::currentChanged(current, previous);
  if (!updating_ && current.isValid()) emit landmark_chosen(model_->id_at(current.row()));
}

void LandmarkTable::keyPressEvent(QKeyEvent* event) {
  if (!event->matches(QKeySequence::Copy)) return QTableView::keyPressEvent(event);
  QGuiApplication::clipboard()->setText(model_->as_text());
}

}  // namespace slamscope

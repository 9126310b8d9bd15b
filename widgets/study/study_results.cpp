#include "widgets/study/study_results.h"

#include <QComboBox>
#include <QHeaderView>
#include <QLabel>
#include <QSignalBlocker>
#include <QSortFilterProxyModel>
#include <QTableWidget>
#include <QVBoxLayout>
#include <array>

#include <qcustomplot.h>

#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "widgets/common/qt_text.h"
#include "widgets/study/study_plots.h"
#include "widgets/theme/theme.h"

namespace slamscope {
namespace {

struct TrialColumn {
  const char* key;
  const char* title;
};

constexpr std::size_t histogram_count = 5;
constexpr std::array<TrialColumn, 6> trial_columns{{{"position_mean_error", "Position"},
                                                    {"heading_mean_error", "Heading"},
                                                    {"landmark_mean_error", "Landmark"},
                                                    {"landmark_error_std", "Spread"},
                                                    {"landmarks", "Found"},
                                                    {"mean_nees", "NEES"}}};

QString three_digits(double value) { return to_qt(format_number(value, 3)); }

void make_plain(QTableView& table, const char* name) {
  table.setObjectName(name);
  table.setEditTriggers(QAbstractItemView::NoEditTriggers);
  table.setSelectionBehavior(QAbstractItemView::SelectRows);
  table.setSelectionMode(QAbstractItemView::SingleSelection);
  table.setTabKeyNavigation(false);
  table.setShowGrid(false);
  table.verticalHeader()->hide();
  follow_theme(&table, [&table] {
    const QFontMetrics metrics(theme().font());
    table.verticalHeader()->setDefaultSectionSize(metrics.height() + 6);
    table.horizontalHeader()->setMinimumSectionSize(metrics.horizontalAdvance("Landmark") + 10);
  });
}

}  // namespace

class StudyResults::TrialModel : public QAbstractTableModel {
 public:
  using QAbstractTableModel::QAbstractTableModel;

  void set_study(std::shared_ptr<const Study> study) {
    beginResetModel();
    study_ = std::move(study);
    endResetModel();
  }

  [[nodiscard]] int rowCount(const QModelIndex& /*parent*/) const override {
    return study_ ? static_cast<int>(study_->trials.size()) : 0;
  }
  [[nodiscard]] int columnCount(const QModelIndex& /*parent*/) const override {
    return 1 + trial_columns.size();
  }

  [[nodiscard]] QVariant headerData(int section, Qt::Orientation /*orientation*/, int role) const override {
    if (section < 1 || section > static_cast<int>(trial_columns.size()))
      return role == Qt::DisplayRole ? "Seed" : QVariant();
    const TrialColumn& column = trial_columns[section - 1];
    if (role == Qt::ToolTipRole) return metric_title(slamscope::metric(column.key));
    return role == Qt::DisplayRole ? column.title : QVariant();
  }

  [[nodiscard]] QVariant data(const QModelIndex& index, int role) const override {
    const Trial& trial = study_->trials[index.row()];
    if (role == Qt::TextAlignmentRole) return Qt::AlignCenter;
    if (role == Qt::ForegroundRole && trial.failure) return theme().discarded;
    if (role == Qt::ToolTipRole)
      return as_rich_text(trial.failure ? "Stopped early: " + to_qt(trial.failure->reason)
                                        : "Click to open this run");
    if (role != Qt::DisplayRole && role != Qt::UserRole) return {};
    if (index.column() == 0) return trial.seed;
    const auto value = slamscope::metric(trial_columns[index.column() - 1].key).of(trial.summary);
    if (role == Qt::UserRole) return value.value_or(0);
    return value ? three_digits(*value) : "–";
  }

 private:
  std::shared_ptr<const Study> study_;
};

StudyResults::StudyResults(QWidget* parent)
    : QWidget(parent),
      curve_metric_(&slamscope::metric(trial_columns[0].key)),
      headline_(new QLabel),
      point_(new QComboBox),
      nees_(make_study_plot(this)),
      curve_(make_study_plot(this)),
      figures_(new QTableWidget(0, 4)),
      trials_(new QTableView),
      model_(new TrialModel(this)) {
  headline_->setTextFormat(Qt::PlainText);
  headline_->setWordWrap(true);
  point_->setToolTip("The swept value whose trials are shown");
  point_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
  make_plain(*figures_, "study_figures");
  figures_->setHorizontalHeaderLabels({"Figure", "Mean", "95% interval", "Deviation"});
  figures_->horizontalHeader()->setSectionResizeMode(QHeaderView::ResizeToContents);
  figures_->horizontalHeader()->setStretchLastSection(true);
  make_plain(*trials_, "study_trials");
  trials_->horizontalHeader()->setSectionResizeMode(QHeaderView::Stretch);
  auto* sorted = new QSortFilterProxyModel(this);
  sorted->setSourceModel(model_);
  sorted->setSortRole(Qt::UserRole);
  trials_->setModel(sorted);
  trials_->setSortingEnabled(true);
  trials_->sortByColumn(0, Qt::AscendingOrder);

  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins(0, 0, 0, 0);
  const auto add_row = [&](const std::vector<std::pair<QWidget*, int>>& cells, int stretch) {
    auto* row = new QHBoxLayout;
    for (const auto& [widget, width] : cells) row->addWidget(widget, width);
    layout->addLayout(row, stretch);
  };
  std::vector<std::pair<QWidget*, int>> histogram_cells;
  while (histograms_.size() < histogram_count)
    histogram_cells.emplace_back(histograms_.emplace_back(make_study_plot(this)), 1);
  add_row({{point_, 0}, {headline_, 1}}, 0);
  add_row(histogram_cells, 3);
  add_row({{nees_, 3}, {curve_, 2}}, 4);
  add_row({{figures_, 1}, {trials_, 1}}, 4);

  connect(point_, &QComboBox::currentIndexChanged, this, &StudyResults::show_study);
  connect(trials_, &QTableView::clicked, this, &StudyResults::choose);
  connect(trials_, &QTableView::activated, this, &StudyResults::choose);
  connect(figures_, &QTableWidget::currentCellChanged, this, [this](int row) {
    if (row < 0) return;
    curve_metric_ = &slamscope::metric(figures_->item(row, 0)->data(Qt::UserRole).toString().toStdString());
    draw_sweep(*curve_, *sweep_, *curve_metric_);
  });
  follow_theme(this, [this] { draw(); });
}

void StudyResults::show_sweep(std::shared_ptr<const Sweep> sweep) {
  sweep_ = std::move(sweep);
  const QSignalBlocker quiet(point_);
  point_->clear();
  for (std::size_t i = 0; i < sweep_->values.size(); ++i) point_->addItem(swept_value(*sweep_, i));
  point_->setVisible(point_->count() > 0);
  figures_->setToolTip(point_->count() > 0 ? "Choose a figure to see its curve" : "");
  show_study();
}

std::size_t StudyResults::shown() const { return std::max(0, point_->currentIndex()); }

void StudyResults::show_study() {
  const Study& study = sweep_->studies[shown()];
  QString headline = QString("%1 trials. Click one to open its run.").arg(study.trials.size());
  if (study.failures() > 0)
    headline += QString(" %1 stopped early and are left out of the averages.").arg(study.failures());
  if (study.share_in_band) {
    headline += QString(" The average NEES is inside its 95% band (green) on %1% of the frames.")
                    .arg(std::lround(100 * *study.share_in_band));
  }
  headline_->setText(headline);
  model_->set_study({sweep_, &study});
  fill_figures(study);
  draw();
}

void StudyResults::fill_figures(const Study& study) {
  // The figures of the histograms come first.
  std::vector<const Metric*> order;
  order.reserve(metrics().size());
  for (const TrialColumn& column : trial_columns) order.push_back(&slamscope::metric(column.key));
  for (const Metric& other : metrics()) {
    if (std::find(order.begin(), order.end(), &other) == order.end()) order.push_back(&other);
  }
  const QSignalBlocker quiet(figures_);
  figures_->setRowCount(0);
  for (const Metric* figure : order) {
    const auto statistic = study.statistic(*figure);
    if (!statistic) continue;
    const int row = figures_->rowCount();
    figures_->insertRow(row);
    const QString interval =
        three_digits(statistic->confidence.low) + " to " + three_digits(statistic->confidence.high);
    const QStringList cells = {metric_title(*figure), three_digits(statistic->mean),
                               statistic->count > 1 ? interval : "–", three_digits(statistic->deviation)};
    for (int column = 0; column < cells.size(); ++column) {
      auto* item = new QTableWidgetItem(cells[column]);
      item->setData(Qt::UserRole, figure->key);
      if (column > 0) item->setTextAlignment(Qt::AlignCenter);
      figures_->setItem(row, column, item);
    }
  }
}

void StudyResults::draw() {
  if (!sweep_) return;
  for (std::size_t i = 0; i < histograms_.size(); ++i)
    draw_histogram(*histograms_[i], sweep_->studies[shown()], slamscope::metric(trial_columns[i].key));
  draw_average_nees(*nees_, *sweep_, shown());
  draw_sweep(*curve_, *sweep_, *curve_metric_);
}

void StudyResults::choose(const QModelIndex& index) {
  Assignments settings = {{key::sim::seed, std::to_string(index.siblingAtColumn(0).data().toInt())}};
  if (!sweep_->parameter.empty()) settings[sweep_->parameter] = sweep_->text(shown());
  emit trial_chosen(settings);
}

}  // namespace slamscope

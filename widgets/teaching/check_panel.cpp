#include "widgets/teaching/check_panel.h"

#include <QGridLayout>
#include <QLabel>
#include <QPushButton>
#include <QTableWidget>

#include "core/checking/report.h"
#include "core/parameters/text.h"
#include "widgets/common/qt_text.h"
#include "widgets/inspector/curve_plot.h"
#include "widgets/inspector/panel_parts.h"
#include "widgets/theme/theme.h"
#include "widgets/tuning/job_bar.h"

namespace slamscope {
namespace {

QString check_headline(const checking::CheckReport& report) {
  using checking::Ruling;
  QString text = report.ruling == Ruling::correct       ? " agrees with ours"
                 : report.ruling == Ruling::cannot_tell ? ": cannot tell"
                 : report.ruling == Ruling::diverges    ? " diverges"
                                                        : " leaves ours";
  const auto frame = report.diverges_at ? report.diverges_at : report.first_divergent_frame;
  if (frame && report.ruling != Ruling::cannot_tell) text += QString(" at frame %1").arg(*frame);
  if (!report.mistakes.empty())
    text += (report.mistakes.size() == 1 ? "\nLikely mistake: " : "\nLikely mistakes: ") +
            to_qt(join(report.mistakes, ", "));
  return text;
}

}  // namespace

CheckPanel::CheckPanel(QWidget* parent)
    : QWidget(parent),
      headline_(make_heading()),
      explanation_(make_paragraph()),
      buttons_(new QWidget),
      difference_(make_figure_table({"", "yours", "ours", "difference"})),
      gaps_(new CurvePlot),
      notes_(make_hint()),
      bar_(new JobBar("choose_estimate", "Choose a trace or a path…")) {
  headline_->setObjectName("check_headline");
  explanation_->setObjectName("check_explanation");
  difference_->setObjectName("check_difference");
  gaps_->setObjectName("check_gaps");
  gaps_->set_labels("time [s]", "gap [m]");
  gaps_->use_log_y();
  gaps_->setFixedHeight(160);
  connect(gaps_, &CurvePlot::clicked, this, &CheckPanel::time_chosen);
  auto* grid = new QGridLayout(buttons_);
  grid->setContentsMargins({});
  const auto add = [&](const char* name, const char* text, void (CheckPanel::*signal)(), int place) {
    auto* button = new QPushButton(text);
    button->setObjectName(name);
    connect(button, &QPushButton::clicked, this, signal);
    grid->addWidget(button, place / 2, place % 2);
    return button;
  };
  jump_ = add("jump_to_gap", "Go to the gap", &CheckPanel::jump_requested, 0);
  reproduce_ = add("reproduce_estimate", "Reproduce it", &CheckPanel::reproduce_requested, 1);
  add("check_again", "Check again", &CheckPanel::repeat_requested, 2)
      ->setToolTip("Read the file again, and compare it with the current run");
  add("clear_estimate", "Clear", &CheckPanel::clear_requested, 3);

  auto* layout = new QVBoxLayout(this);
  layout->addWidget(headline_);
  layout->addWidget(explanation_);
  layout->addWidget(buttons_);
  layout->addWidget(bar_);
  layout->addWidget(difference_);
  layout->addWidget(gaps_);
  layout->addWidget(notes_);
  clear();
}

void CheckPanel::clear() {
  headline_->setText("Check my filter");
  explanation_->setText(
      "Ran your own EKF on this log? Bring its trace, and every stage is checked: Tools > Save the Recorders "
      "has the "
      "files that write one. A table of its time, x, y and theta tells less.");
  explanation_->setForegroundRole(QPalette::PlaceholderText);
  for (QWidget* part : std::initializer_list<QWidget*>{buttons_, difference_, gaps_, notes_}) part->hide();
}

void CheckPanel::show_time(double time) {
  if (!gaps_->isHidden()) gaps_->set_cursor(time);
}

void CheckPanel::show_numbers(const checking::CheckReport& report) {
  difference_->setVisible(report.first_difference.has_value());
  if (const auto& row = report.first_difference) {
    difference_->horizontalHeaderItem(0)->setText(QString("frame %1").arg(row->frame));
    std::vector<QStringList> cells;
    cells.reserve(3);
    for (int i = 0; i < 3; ++i) {
      cells.push_back({std::array{"x [m]", "y [m]", "θ [rad]"}[i], QString::number(row->theirs[i], 'g', 6),
                       QString::number(row->ours[i], 'g', 6),
                       QString::number(row->theirs[i] - row->ours[i], 'g', 2)});
    }
    fill_figure_table(*difference_, cells);
  }
  // On a logarithmic axis, a gap of nothing or of light years would leave no room for the rest.
  PlotCurve curve{.colour = theme().accent};
  for (const checking::ComparedRow& row : report.rows) {
    if (std::isfinite(row.gap())) curve.points.emplace_back(row.time, std::clamp(row.gap(), 1e-9, 1e9));
    if (row.gap() > 1e9) break;
  }
  gaps_->set_curves({curve});
  gaps_->setVisible(report.first_difference && curve.points.size() > 1);
}

void CheckPanel::show_result(const QString& file_name, const checking::CheckReport& report) {
  headline_->setText(file_name + check_headline(report));
  explanation_->setText(to_qt(join(report.findings, "\n")));
  std::vector<std::string> notes = report.notes;
  if (report.wants_a_trace)
    notes.insert(
        notes.begin(),
        "A trace shows what a path cannot. Choose Tools > Save the Recorders, and add these lines to your "
        "filter, each after its stage:\n" +
            std::string(checking::recording_lines) + "\n");
  notes_->setText(to_qt(join(notes, "\n")));
  notes_->setVisible(!notes.empty());
  show_numbers(report);
  explanation_->setForegroundRole(QPalette::WindowText);

  QStringList settings;
  for (const auto& [name, value] : report.reproduced_by) settings << to_qt(name) + " = " + to_qt(value);
  reproduce_->setToolTip(settings.isEmpty() ? QString() : as_rich_text("Set " + settings.join(", ")));
  reproduce_->setEnabled(!settings.isEmpty());
  reproduce_->setText(report.agrees ? "Use these settings" : "Reproduce it");
  jump_->setEnabled(report.first_divergent_frame.has_value());
  buttons_->show();
}

}  // namespace slamscope

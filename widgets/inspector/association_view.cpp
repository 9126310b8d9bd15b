#include "widgets/inspector/association_view.h"

#include <QAction>
#include <QHeaderView>
#include <QLabel>
#include <QTableWidget>
#include <QToolButton>
#include <QVBoxLayout>
#include <algorithm>
#include <cmath>
#include <utility>

#include "widgets/common/qt_text.h"
#include "widgets/inspector/panel_parts.h"
#include "widgets/theme/theme.h"

namespace slamscope {
namespace {

constexpr int candidate_columns = 3;

QString distance_text(double distance) {
  if (!(distance < 1e4)) return std::isnan(distance) ? "–" : "far";
  return QString::number(distance, 'f', distance < 10 ? 2 : distance < 100 ? 1 : 0);
}

QString gates_text(const Snapshot& snapshot) {
  const QString frame = QString("Frame %1").arg(snapshot.frame);
  if (snapshot.sightings.empty()) return frame + " has no sightings.";
  const AssociationTable& table = snapshot.association;
  const auto has_other_gates = [&](const SightingView& view) {
    return view.match_gate != snapshot.sightings.front().match_gate;
  };
  if (std::ranges::any_of(snapshot.sightings, has_other_gates))
    return frame + ". Each sensor has its own gates.";
  if (!std::isfinite(table.match_gate)) return frame + ". Matched by id, with no gate on d².";
  QString text = frame + ". Match: d² < " + distance_text(table.match_gate);
  if (std::isfinite(table.new_gate)) text += ". New: all > " + distance_text(table.new_gate);
  return text + ".";
}

bool is_misjudged(const Decision& decision) {
  return decision.score == Score::wrong || decision.score == Score::duplicate;
}

/// "#7", or its name.
QString landmark_text(const Belief& belief, int id) {
  return (belief.names ? "" : "#") + to_qt(belief.name_of(id));
}

QString outcome_text(const Belief& belief, const Decision& decision) {
  QString text = to_qt(describe(decision.outcome));
  if (decision.landmark != no_id && decision.outcome != Outcome::discarded)
    text += " " + landmark_text(belief, decision.landmark);
  return is_misjudged(decision) ? text + " ⚠" : text;
}

QString decision_in_full(const Belief& belief, int index, const SightingView& view) {
  const Decision& decision = view.decision;
  QString text = QString("Sighting %1: %2, %3.")
                     .arg(index)
                     .arg(outcome_text(belief, decision).remove(" ⚠"), to_qt(describe(decision.reason)));
  if (decision.outcome == Outcome::matched) text += " NIS " + distance_text(decision.nis) + ".";
  if (decision.weight < 1) text += QString(" It counts for %1%.").arg(qRound(100 * decision.weight));
  if (decision.score != Score::unscored) {
    const int id = view.sighting.id;
    text += QString(" By the true ids: %1 (%2).")
                .arg(to_qt(describe(decision.score)),
                     id == clutter_id ? "clutter" : "true id " + to_qt(belief.name_of(id)));
  }
  return text;
}

/// The shapes of the map's markers.
QString outcome_glyph(Outcome outcome) {
  return outcome == Outcome::matched ? "● " : outcome == Outcome::fresh ? "◆ " : "✕ ";
}

/// The nearest few, of which the last gives way to the landmark that the sighting took.
std::vector<Pairing> candidates_of(const Snapshot& snapshot, int sighting) {
  std::vector<Pairing> found;
  for (const Pairing& pairing : snapshot.association.pairings) {
    if (pairing.sighting == sighting) found.push_back(pairing);
  }
  std::sort(found.begin(), found.end(),
            [](const Pairing& a, const Pairing& b) { return a.distance < b.distance; });
  while (found.size() > candidate_columns) {
    const bool taken = found.back().landmark == snapshot.sightings[sighting].decision.landmark;
    found.erase(found.end() - (taken ? 2 : 1));
  }
  return found;
}

QTableWidgetItem* candidate_item(const Pairing& pairing, const Snapshot& snapshot, const Decision& decision) {
  const SightingView& view = snapshot.sightings[pairing.sighting];
  const QString name = landmark_text(snapshot.belief, pairing.landmark);
  auto* item = new QTableWidgetItem(name + "\n" + distance_text(pairing.distance));
  item->setData(Qt::UserRole, pairing.landmark);
  item->setTextAlignment(Qt::AlignCenter);
  QString place = "outside the gates";
  if (!std::isfinite(view.match_gate)) {
    place = "no gate";
  } else if (pairing.distance <= view.match_gate) {
    place = "inside the match gate";
    const bool is_the_wrong_one = decision.score == Score::wrong && decision.landmark == pairing.landmark;
    item->setBackground(with_alpha(is_the_wrong_one ? theme().wrong : theme().matched, 0.25));
  } else if (std::isfinite(view.new_gate) && pairing.distance <= view.new_gate) {
    place = "between the gates";
    item->setBackground(with_alpha(theme().warning, 0.25));
  }
  const bool taken = decision.outcome == Outcome::matched && decision.landmark == pairing.landmark;
  item->setFont(theme().font(1, taken));
  item->setForeground(taken ? theme().text : theme().muted);
  item->setToolTip(as_rich_text("Landmark " + name + ": d² = " + QString::number(pairing.distance, 'g', 5) +
                                ", " + place));
  return item;
}

}  // namespace

AssociationView::AssociationView(QWidget* parent)
    : QWidget(parent),
      gates_(make_paragraph()),
      table_(new QTableWidget(0, 1 + candidate_columns)),
      reason_(make_paragraph()),
      drop_(add_command("drop_sighting", "Drop", "Discard this sighting", Outcome::discarded)),
      fresh_(add_command("make_new", "Make new", "Start a landmark from this sighting", Outcome::fresh)),
      match_(add_command("match_selected", "Match", "Match this sighting to the selected landmark",
                         Outcome::matched)),
      restore_(add_command("restore_decision", "Restore", "Let the filter decide again", std::nullopt)) {
  table_->setObjectName("association_table");
  table_->setAccessibleName("Association table");
  table_->setHorizontalHeaderLabels({"Decision", "1st d²", "2nd", "3rd"});
  table_->horizontalHeader()->setToolTip(
      "The nearest landmarks, and the squared Mahalanobis distance d² to each");
  table_->horizontalHeader()->setSectionResizeMode(decision_column, QHeaderView::Stretch);
  table_->setEditTriggers(QAbstractItemView::NoEditTriggers);
  table_->setSelectionMode(QAbstractItemView::SingleSelection);
  table_->setTabKeyNavigation(false);
  table_->setContextMenuPolicy(Qt::ActionsContextMenu);
  reason_->setObjectName("decision_reason");

  auto* buttons = new QHBoxLayout;
  buttons->setSpacing(2);
  for (QAction* action : table_->actions()) {
    auto* button = new QToolButton;
    button->setDefaultAction(action);
    button->setObjectName(action->objectName());
    button->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
    buttons->addWidget(button);
  }
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins(4, 6, 4, 4);
  layout->addWidget(gates_);
  layout->addWidget(table_, 1);
  layout->addWidget(reason_);
  layout->addLayout(buttons);

  connect(table_, &QTableWidget::currentCellChanged, this, [this](int row, int column) {
    update_commands();
    const QTableWidgetItem* item = table_->item(row, column);
    const int landmark = item != nullptr ? item->data(Qt::UserRole).toInt() : no_id;
    if (landmark != no_id) emit landmark_clicked(landmark);
  });
  connect(table_->horizontalHeader(), &QHeaderView::sectionResized, table_,
          &QTableWidget::resizeRowsToContents);
  follow_theme(this, [this] { fill_table(); });
}

QAction* AssociationView::add_command(const QString& name, const QString& text, const QString& tip,
                                      std::optional<Outcome> outcome) {
  auto* action = new QAction(text, this);
  action->setObjectName(name);
  action->setToolTip(tip);
  table_->addAction(action);
  connect(action, &QAction::triggered, this, [this, outcome] {
    if (current_decision() == nullptr) return;
    if (outcome) {
      emit override_requested({snapshot_->frame, table_->currentRow(), *outcome,
                               outcome == Outcome::matched ? selected_ : no_id});
    } else {
      emit restore_requested(snapshot_->frame, table_->currentRow());
    }
  });
  return action;
}

void AssociationView::show_snapshot(std::shared_ptr<const Snapshot> snapshot, bool map_can_grow) {
  map_can_grow_ = map_can_grow;
  if (snapshot == snapshot_) return;
  snapshot_ = std::move(snapshot);
  fill_table();
}

void AssociationView::set_selected(int landmark) {
  selected_ = landmark;
  update_commands();
}

void AssociationView::set_current_sighting(int sighting) {
  const QSignalBlocker quiet(table_);
  table_->setCurrentCell(sighting, decision_column);
  update_commands();
}

void AssociationView::fill_table() {
  const QSignalBlocker quiet(table_);
  const QFontMetrics metrics(theme().font(1, true));
  gates_->setText(snapshot_ ? gates_text(*snapshot_) : QString());
  table_->setRowCount(snapshot_ ? static_cast<int>(snapshot_->sightings.size()) : 0);
  table_->verticalHeader()->setMinimumSectionSize(2 * metrics.height() + 6);
  for (int column = 1; column <= candidate_columns; ++column) {
    table_->setColumnWidth(column, metrics.horizontalAdvance("#0000") + 6);
  }
  for (int row = 0; row < table_->rowCount(); ++row) fill_row(row);
  table_->resizeRowsToContents();
  update_commands();
}

void AssociationView::fill_row(int sighting) {
  const SightingView& view = snapshot_->sightings[sighting];
  const Decision& decision = view.decision;
  auto* item =
      new QTableWidgetItem(outcome_glyph(decision.outcome) + outcome_text(snapshot_->belief, decision) +
                           "\n" + to_qt(describe(decision.reason)));
  item->setForeground(is_misjudged(decision) ? theme().wrong
                                             : blend(theme().of(decision.outcome), theme().text, 0.3));
  item->setData(Qt::UserRole, decision.landmark);
  item->setToolTip(as_rich_text(decision_in_full(snapshot_->belief, sighting, view)));
  table_->setItem(sighting, decision_column, item);
  table_->setVerticalHeaderItem(sighting, new QTableWidgetItem(QString::number(sighting)));

  const std::vector<Pairing> candidates = candidates_of(*snapshot_, sighting);
  for (int i = 0; i < candidate_columns; ++i) {
    table_->setItem(
        sighting, 1 + i,
        i < std::ssize(candidates) ? candidate_item(candidates[i], *snapshot_, decision) : nullptr);
  }
}

const Decision* AssociationView::current_decision() const {
  const int row = table_->currentRow();
  return snapshot_ && row >= 0 && row < std::ssize(snapshot_->sightings) ? &snapshot_->sightings[row].decision
                                                                         : nullptr;
}

void AssociationView::update_commands() {
  const Decision* decision = current_decision();
  const bool chosen = decision != nullptr;
  // A landmark that this frame makes is not there yet to be matched.
  const bool can_match =
      chosen && !snapshot_->steps.empty() && snapshot_->steps.front().before->find(selected_) != nullptr;
  drop_->setEnabled(chosen && decision->outcome != Outcome::discarded);
  fresh_->setEnabled(chosen && map_can_grow_ && decision->outcome != Outcome::fresh);
  match_->setEnabled(can_match &&
                     !(decision->outcome == Outcome::matched && decision->landmark == selected_));
  match_->setText(selected_ == no_id || !snapshot_
                      ? "Match"
                      : "Match " + landmark_text(snapshot_->belief, selected_).left(8).replace('&', "&&"));
  restore_->setEnabled(chosen && decision->reason == Reason::overridden);
  reason_->setText(chosen ? decision_in_full(snapshot_->belief, table_->currentRow(),
                                             snapshot_->sightings[table_->currentRow()])
                          : "To override a decision, click its row, or the landmark that it should match.");
}

}  // namespace slamscope

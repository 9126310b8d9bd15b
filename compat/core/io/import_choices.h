#pragma once

#include "core/io/tables/import_choices.h"

//! Reading the losses of a design in the scenarios of a sampling.
//!
//! Only the largest losses matter to a tail. A few *pilot* scenarios show which members are far below
//! them, and how far the losses have moved since all were last read. The rest need no prediction.

use super::losses::{DesignLosses, spread};
use super::sampling::{Reading, Sampling};
use crate::problem::Quadrature;

/// Scenarios that are predicted at a time, which bounds the memory.
const BATCH: usize = 192;
/// There are this many pilots, or one in `SCENARIOS_PER_PILOT` if that is more.
const LEAST_PILOTS: usize = 16;
const SCENARIOS_PER_PILOT: usize = 64;
/// A member stays if `largest + PILOT_ALLOWANCE (largest - mean)` of its losses at the pilots could matter.
const PILOT_ALLOWANCE: f64 = 1.25;
/// Where over this share of the scenarios must be read, all are, and are remembered.
const MOST_SHARE: f64 = 0.75;

/// The members of a part that could matter under one of its conditions.
struct Group {
    key: (usize, usize),
    members: Vec<usize>,
    /// The least and the most by which their largest loss can have changed since it was remembered.
    change: Option<(f64, f64)>,
}

fn extremes(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::MAX, f64::MIN), |(least, most), value| (least.min(value), most.max(value)))
}

impl Sampling<'_> {
    /// The losses of a group in some of the scenarios, member by member.
    fn losses_in(
        &self,
        losses: &mut DesignLosses,
        Group { key, members, .. }: &Group,
        nodes: &[usize],
    ) -> Vec<f64> {
        let (condition, scenarios) =
            (&self.conditions[key.0][key.1], nodes.iter().map(|&i| &self.scenarios[i]));
        if condition.is_empty() {
            return losses.of_members(key.0, members, &Vec::from_iter(scenarios));
        }
        let scenarios = Vec::from_iter(scenarios.map(|own| losses.under(own, condition)));
        losses.of_members(key.0, members, &scenarios)
    }

    fn groups(&self, losses: &mut DesignLosses, has_tail: bool) -> Vec<Group> {
        let keys = self
            .conditions
            .iter()
            .enumerate()
            .flat_map(|(part, own)| (0..own.len()).map(move |k| (part, k)));
        let mut groups = Vec::from_iter(keys.map(|key| Group {
            key,
            members: losses.parts[key.0].members.clone(),
            change: None,
        }));
        let count = LEAST_PILOTS.max(self.scenarios.len() / SCENARIOS_PER_PILOT);
        if !has_tail || self.scenarios.len() < 8 * count {
            return groups;
        }
        let pilots = Vec::from_iter(spread(count, self.scenarios.len()));
        let at_pilots =
            Vec::from_iter(groups.iter().map(|group| self.losses_in(losses, group, &pilots)));
        let largest =
            |losses: &[f64], i: usize| extremes(losses.iter().skip(i).step_by(count).copied()).1;
        let mut worst = Vec::from_iter(
            (0..count).map(|i| extremes(at_pilots.iter().map(|own| largest(own, i))).1),
        );
        // A tail lies above the lowest tenth of the scenarios.
        worst.sort_by(f64::total_cmp);
        let floor = worst[if self.beta > 0.0 { count / 10 } else { 0 }];
        for (group, own) in groups.iter_mut().zip(&at_pilots) {
            let mut matters = own.chunks(count).map(|own| {
                let (largest, mean) =
                    (extremes(own.iter().copied()).1, own.iter().sum::<f64>() / count as f64);
                largest + PILOT_ALLOWANCE * (largest - mean).max(0.0) >= floor
            });
            group.members.retain(|_| matters.next() == Some(true));
            group.change = self.remembered.get(&group.key).map(|old| {
                let (least, most) = extremes(
                    pilots.iter().enumerate().map(|(i, &node)| largest(own, i) - old[node]),
                );
                (least - 0.5 * (most - least), most + 0.5 * (most - least))
            });
        }
        groups.retain(|group| !group.members.is_empty());
        groups
    }

    /// Reads the losses of a design. If they have a tail, they are ranked, and are exact from the
    /// reliability index `tail_from` up.
    pub fn read(&mut self, losses: &mut DesignLosses, tail_from: Option<f64>) {
        losses.coherences.clone_from(&self.coherences);
        if self.read_at.as_deref() == Some(losses.design) {
            return;
        }
        if !self.scores.is_empty() {
            let distribution = &losses.space.distribution;
            self.scenarios = self
                .scores
                .iter()
                .map(|own| distribution.scenario_of(own, losses.design))
                .collect();
        }
        let (groups, count) = (self.groups(losses, tail_from.is_some()), self.scenarios.len());
        let mut assured = vec![f64::MIN; count];
        for (key, (least, _)) in groups.iter().filter_map(|own| Some((own.key, own.change?))) {
            assured
                .iter_mut()
                .zip(&self.remembered[&key])
                .for_each(|(own, old)| *own = own.max(old + least));
        }
        let floor = tail_from.filter(|_| !self.remembered.is_empty()).map_or(f64::MIN, |beta| {
            self.tail.rank(assured.iter().copied(), &self.weights);
            self.tail.quantile(beta)
        });
        let unread =
            Reading { loss: f64::MIN, part: 0, member: losses.parts[0].members[0], condition: 0 };
        self.readings = vec![unread; count];
        groups.iter().for_each(|group| self.read_group(losses, group, floor));
        let is_first = self.read_at.replace(losses.design.to_vec()).is_none();
        if tail_from.is_none() {
            return self.remembered.clear();
        }
        for (reading, assured) in self.readings.iter_mut().zip(assured) {
            reading.loss = reading.loss.max(assured.min(floor));
        }
        self.tail.rank(self.readings.iter().map(|own| own.loss), &self.weights);
        if is_first && losses.quadrature == Quadrature::Fine {
            self.error = self.error_at(losses, self.beta);
        }
    }

    /// Reads a group wherever its loss could reach the `floor`.
    fn read_group(&mut self, losses: &mut DesignLosses, group: &Group, floor: f64) {
        let (count, (part, condition)) = (self.scenarios.len(), group.key);
        let reaching = group.change.map(|(_, most)| {
            let old = &self.remembered[&group.key];
            Vec::from_iter((0..count).filter(|&i| old[i] + most >= floor))
        });
        let nodes = reaching
            .filter(|own| (own.len() as f64) < MOST_SHARE * count as f64)
            .unwrap_or_else(|| (0..count).collect());
        let mut largest = vec![f64::MIN; count];
        for nodes in nodes.chunks(BATCH) {
            let all = self.losses_in(losses, group, nodes);
            for (&member, own) in group.members.iter().zip(all.chunks(nodes.len())) {
                for (&i, &loss) in nodes.iter().zip(own) {
                    largest[i] = largest[i].max(loss);
                    if loss > self.readings[i].loss {
                        self.readings[i] = Reading { loss, part, member, condition };
                    }
                }
            }
        }
        if nodes.len() == count {
            self.remembered.insert(group.key, largest);
        }
    }
}

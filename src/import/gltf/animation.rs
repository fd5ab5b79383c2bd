//! Animations.

use super::node::Places;
use super::{Model, Result, item, valid, within};
use crate::asset::animation::{Channel, Clip, Curve, Interpolation, Property};
use gltf_json::animation as json;
use gltf_json::validation::Checked::Valid;
use std::sync::Arc;

impl Model<'_> {
    pub(super) fn clips(&self, places: &Places) -> Result<Vec<Arc<Clip>>> {
        let clip = |animation: &gltf_json::Animation| -> Result<Arc<Clip>> {
            let channels = animation
                .channels
                .iter()
                .enumerate()
                .map(|(index, channel)| {
                    self.channel(animation, channel, places)
                        .map_err(within("channels", index))
                });
            let channels: Vec<Channel> = channels
                .filter_map(Result::transpose)
                .collect::<Result<_>>()?;
            let seconds = channels
                .iter()
                .map(|channel| channel.curve.end())
                .fold(0.0, f32::max);
            Ok(Arc::new(Clip {
                name: animation.name.clone(),
                channels,
                duration: seconds,
                loops: true,
                autoplay: true,
            }))
        };
        self.root
            .animations
            .iter()
            .enumerate()
            .map(|(index, animation)| clip(animation).map_err(within("animations", index)))
            .collect()
    }

    /// `None` for a channel whose node is not shown, or whose target belongs to an extension.
    fn channel(
        &self,
        animation: &gltf_json::Animation,
        channel: &json::Channel,
        places: &Places,
    ) -> Result<Option<Channel>> {
        let (Some(&node), Valid(path)) = (
            places.get(&channel.target.node.value()),
            channel.target.path,
        ) else {
            return Ok(None);
        };
        let sampler = item(&animation.samplers, channel.sampler, "samplers")?;
        let (times, values) = (
            self.floats(sampler.input)?.0,
            self.floats(sampler.output)?.0,
        );
        let (interpolation, values_in_a_key) = match valid(&sampler.interpolation, "interpolation")?
        {
            json::Interpolation::Step => (Interpolation::Step, 1),
            json::Interpolation::Linear => (Interpolation::Linear, 1),
            json::Interpolation::CubicSpline => (Interpolation::CubicSpline, 3),
        };
        let (property, width) = match path {
            json::Property::Translation => (Property::Translation, 3),
            json::Property::Rotation => (Property::Rotation, 4),
            json::Property::Scale => (Property::Scale, 3),
            json::Property::MorphTargetWeights => (
                Property::MorphWeights,
                values.len() / (times.len() * values_in_a_key).max(1),
            ),
        };
        let curve = Curve::new(times, values, width, interpolation)
            .ok_or("its sampler needs times that rise, and a value for each")?;
        Ok(Some(Channel {
            node,
            property,
            curve: Arc::new(curve),
        }))
    }
}

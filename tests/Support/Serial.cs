// Live tests need the cores to themselves, and TorchSharp's seed is global.
[assembly: CollectionBehavior(DisableTestParallelization = true)]

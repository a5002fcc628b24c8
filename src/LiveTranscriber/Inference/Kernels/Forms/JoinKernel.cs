namespace LiveTranscriber.Inference.Kernels.Forms;

/// <summary>Lays inputs of one step each side by side, so that a product reads them as one stretch.</summary>
internal static unsafe class JoinKernel
{
    public static void Run(in Instruction instruction, Operand* operands, RowList rows)
    {
        for (int* row = rows.First; row < rows.End; row += Instruction.TileRows)
        {
            var target = new Tile(operands, row, -Instruction.StepBytes);
            for (nint step = 1; step < instruction.Operands; step++)
            {
                var source = new Tile(operands + step, row, 0);
                ((long*)target.A)[step] = *(long*)source.A;
                ((long*)target.B)[step] = *(long*)source.B;
                ((long*)target.C)[step] = *(long*)source.C;
                ((long*)target.D)[step] = *(long*)source.D;
            }
        }
    }
}
